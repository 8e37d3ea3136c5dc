import { expect, test } from "vitest";
import { statReaderFor } from "./bulk-stat.ts";

test("the accelerated reader agrees with the plain one", () => {
  const paths = [import.meta.filename, import.meta.dirname, `${import.meta.dirname}/missing`];
  const [accelerated, pure] = ["allow", "pure"].map((policy) => {
    const read = statReaderFor(50_000, import.meta.dirname, policy);
    return paths.map(read).map((stats) => stats && [stats.mode, stats.size, stats.mtimeMs]);
  });
  expect(accelerated).toEqual(pure);
  expect(pure.map(Boolean)).toEqual([true, true, false]);
});
