import { createHash } from "node:crypto";
import { collect, regroup } from "@amalgam/base/streams/chunks";
import fc from "fast-check";
import { expect, test } from "vitest";
import { applyDelta, encodeDelta } from "./delta.ts";
import { applyDeltaToPieces, makeLargeDelta } from "./large-delta.ts";

const noise = (seed, length) =>
  createHash("shake256", { outputLength: length }).update(String(seed)).digest();

/** Checks the delta with both ways of applying it, and gives its length. */
function deltaLength(base, ...parts) {
  const made = makeLargeDelta(regroup([base], 1000), parts);
  const [delta, text] = [collect(made), Buffer.concat(parts)];
  expect(made.length).toBe(delta.length);
  expect(applyDelta(base, delta).equals(text)).toBe(true);
  expect(collect(applyDeltaToPieces(regroup([base], 777), regroup([delta], 55))).equals(text)).toBe(true);
  return delta.length;
}

test("any arrangement of shared, repeated and new stretches comes back", () => {
  const stretch = fc
    .tuple(fc.nat(5), fc.nat(300), fc.nat(600))
    .map(([seed, start, length]) =>
      seed === 0 ? Buffer.alloc(length) : noise(seed, 900).subarray(start, start + length),
    );
  const text = fc.array(stretch, { maxLength: 12 }).map((stretches) => Buffer.concat(stretches));
  fc.assert(
    fc.property(text, text, fc.boolean(), (base, next, hasMetadata) => {
      deltaLength(base, ...(hasMetadata ? [Buffer.from("\x01\n\x01\n")] : []), next);
    }),
    { seed: 1, numRuns: 100 },
  );
});

test("a delta is about as long as the change, wherever the pieces end", () => {
  const base = noise("base", 3_000_000);
  const [start, middle, end] = [base.subarray(0, 5000), base.subarray(5000, 2 ** 21), base.subarray(2 ** 21)];
  const lengthFor = (...stretches) => deltaLength(base, Buffer.concat(stretches));
  expect(lengthFor(base)).toBe(0);
  expect(lengthFor(base, Buffer.from("more"))).toBe(16);
  expect(lengthFor(start, end)).toBe(12);
  expect(lengthFor(start, Buffer.from("new"), middle, Buffer.from("new"), end)).toBe(30);
  // Following the first match would give up everything after it.
  expect(lengthFor(middle, end, start)).toBeLessThan(5100);
  expect(lengthFor(noise("other", 1000))).toBe(1012);
});

test("an insertion into a text that repeats one line stays small", () => {
  const lines = Buffer.from("the same line of a dump\n".repeat(100_000));
  const changed = Buffer.concat([
    lines.subarray(0, 1_000_001),
    Buffer.from("new"),
    lines.subarray(1_000_001),
  ]);
  expect(deltaLength(lines, changed)).toBeLessThan(2000);
});

test("a delta that reaches past its base is refused", () => {
  const delta = encodeDelta([{ start: 2, end: 9, bytes: Buffer.from("x") }]);
  expect(() => collect(applyDeltaToPieces([Buffer.from("short")], [delta]))).toThrow("does not fit its base");
});

test("the longest chain that a revlog reads in pieces fits on the stack", () => {
  let text = [Buffer.from("a")];
  for (let length = 1; length <= 1000; length++)
    text = applyDeltaToPieces(text, [encodeDelta([{ start: length, end: length, bytes: Buffer.from("a") }])]);
  expect(collect(text).toString()).toBe("a".repeat(1001));
});
