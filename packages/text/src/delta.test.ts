import fc from "fast-check";
import { expect, test } from "vitest";
import { applyDelta, applyDeltas, decodeDelta, encodeDelta, makeDelta } from "./delta.ts";

const text = fc
  .array(fc.constantFrom("a\n", "b\n", "c", "\n", `${"long ".repeat(20)}\n`), { maxLength: 30 })
  .map((parts) => Buffer.from(parts.join("")));

test("a chain of deltas gives the last text", () => {
  fc.assert(
    fc.property(fc.array(text, { minLength: 1, maxLength: 9 }), (texts) => {
      const deltas = texts.slice(1).map((next, index) => makeDelta(texts[index], next));
      const last = texts[texts.length - 1].toString();
      expect(applyDeltas(texts[0], deltas).toString()).toBe(last);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("deltas replace whole lines", () => {
  const delta = makeDelta(Buffer.from("one\ntwo\nthree\n"), Buffer.from("one\ntwin\nthree\n"));
  expect(decodeDelta(delta)).toEqual([{ start: 4, end: 8, bytes: Buffer.from("twin\n") }]);
});

test("malformed deltas are refused", () => {
  const base = Buffer.from("abcdef");
  const hunk = (start, end) => ({ start, end, bytes: Buffer.from("x") });
  expect(() => applyDelta(base, encodeDelta([hunk(0, 7)]))).toThrow("does not fit");
  expect(() => applyDelta(base, encodeDelta([hunk(3, 2)]))).toThrow("does not fit");
  expect(() => applyDelta(base, encodeDelta([hunk(2, 4), hunk(3, 5)]))).toThrow("does not fit");
  for (const length of [5, 12]) {
    expect(() => applyDelta(base, encodeDelta([hunk(0, 1)]).subarray(0, length))).toThrow("cut short");
  }
});
