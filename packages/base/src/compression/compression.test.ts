import { expect, test } from "vitest";
import { modulePolicyOf } from "../module-policy.ts";
import { Compression } from "./compression.ts";

const POLICIES = ["allow", "accelerated", "pure"];
const TEXTS = [1, 300, 70_000, 5 << 20].map((length) => Buffer.alloc(length, "some text that repeats\n"));

test.each(POLICIES)("under %s, what any policy compressed comes back", (policy) => {
  const [reader, fast, pure] = [policy, "accelerated", "pure"].map((name) => new Compression(name));
  for (const text of TEXTS) {
    expect(reader.zstdDecompress(fast.zstdCompress(text), text.length).equals(text)).toBe(true);
    for (const writer of [fast, pure]) expect(reader.inflate(writer.deflate(text)).equals(text)).toBe(true);
  }
});

test.each(POLICIES)("under %s, a stream that is cut short is an error", (policy) => {
  const [reader, writer] = [new Compression(policy), new Compression()];
  expect(() => reader.zstdDecompress(writer.zstdCompress(TEXTS[1]).subarray(0, -4))).toThrow();
  expect(() => reader.inflate(writer.deflate(TEXTS[1]).subarray(0, -8))).toThrow();
});

test("Mercurial's policy names map to ours, and others are refused", () => {
  const policies = [undefined, "c", "rust+c-allow", "py"].map((name) =>
    modulePolicyOf({ HGMODULEPOLICY: name }),
  );
  expect(policies).toEqual(["allow", "accelerated", "allow", "pure"]);
  expect(() => modulePolicyOf({ HGMODULEPOLICY: "toString" })).toThrow("invalid HGMODULEPOLICY");
});
