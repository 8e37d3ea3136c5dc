import { runInNewContext } from "node:vm";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { findProbes, instrument } from "./probes.ts";
import { missedLines, totals } from "./report.ts";

const SOURCE = `type Count = number;
const never = () =>
  ({ é: 1 });
function sum(limit: Count) {
  let total = 0;
  outer: for (let step = 1; step < limit; step++)
    if (step === 2) continue outer;
    else if (step > 9)
      throw new Error("too far");
    else total += step;
  return total;
}
result.push(sum(5));`;

test("probes leave a program's meaning alone, and tell which of its lines ran", () => {
  const probes = findProbes("sum.ts", SOURCE);
  const [result, ran] = [[], new Set()];
  const { code } = transformSync(instrument(SOURCE, probes, 100), { loader: "ts" });
  runInNewContext(code, { result, $ran: (number) => ran.add(probes[number - 100]) });
  expect(result).toEqual([8]);
  const sources = [{ path: "sum.ts", text: SOURCE, probes }];
  expect(totals(sources, ran)).toMatchObject({ lines: 10, missed: 2, linePercent: 80 });
  expect(
    missedLines(sources, ran)
      .match(/^ +\d+/gm)
      ?.map(Number),
  ).toEqual([3, 9]);
});

test("a probe keeps its key when its function moves, and not when the function changes", () => {
  const keys = (source) => findProbes("any.ts", source).map(({ key }) => key);
  expect(keys(`import "./other.ts";\n\nexport function one() { return 1; }`)).toEqual(
    keys("function one() { return 1; }"),
  );
  expect(keys("function one() { return 2; }")).not.toEqual(keys("function one() { return 1; }"));
});
