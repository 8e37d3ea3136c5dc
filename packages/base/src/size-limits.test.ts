import { createHash } from "node:crypto";
import { inflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { toBytes, toText } from "./bytes.ts";
import { explainSizeError, LONGEST_STRING, linePieces, requirePatchable } from "./size-limits.ts";
import { collect } from "./streams/chunks.ts";
import { deflateNatively } from "./streams/native-deflate.ts";

test("pieces end with a line", () => {
  const pieces = linePieces(Buffer.from("a\nb\nlong line\nc\nd"), 4);
  expect(Array.from(pieces, String)).toEqual(["a\nb\n", "long line\n", "c\nd"]);
});

test("a long text with invalid bytes keeps its characters, wherever it is divided", () => {
  for (let shift = 0; shift < 5; shift++) {
    const text = "x".repeat(shift) + "😀\udcff".repeat(50_000);
    const bytes = toBytes(text);
    expect(bytes.length).toBe(shift + 250_000);
    expect(toText(bytes) === text).toBe(true);
  }
});

test("what no string can hold is refused with the limit", () => {
  const untouched = Buffer.allocUnsafe(LONGEST_STRING + 1);
  expect(() => toText(untouched)).toThrow("exceeds the limit of 500 MiB");
  expect(() => requirePatchable("dump", untouched)).toThrow("dump exceeds the limit of 500 MiB");
  expect(() => requirePatchable("dump", Buffer.alloc(10_000_001, "\n"))).toThrow(
    "dump has too many lines to patch (the limit is 10 million)",
  );
  expect(() => {
    try {
      "x".repeat(2 ** 30);
    } catch (error) {
      throw explainSizeError(error);
    }
  }).toThrow("the result exceeds the limit of 500 MiB");
});

test("pieces that are compressed apart make one zlib stream", () => {
  const noise = createHash("shake256", { outputLength: 100_000 }).digest();
  for (const bytes of [Buffer.alloc(0), Buffer.concat([noise, Buffer.alloc(2_500_000, 0xff), noise])])
    expect(inflateSync(collect(deflateNatively([bytes], 3))).equals(bytes)).toBe(true);
});
