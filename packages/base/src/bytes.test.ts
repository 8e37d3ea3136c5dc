import fc from "fast-check";
import { expect, test } from "vitest";
import { byteLength, compareText, sortedText, toBytes, toText } from "./bytes.ts";
import { truncateToColumns } from "./columns.ts";
import { Encoding } from "./encoding.ts";
import { decodeUserFile } from "./user-files.ts";

const piece = fc.oneof(
  fc.uint8Array({ maxLength: 4 }).map((bytes) => Buffer.from(bytes)),
  fc.string({ unit: "binary", maxLength: 3 }).map((text) => Buffer.from(text)),
);
const mixedBytes = fc.array(piece, { maxLength: 5 }).map((pieces) => Buffer.concat(pieces));

test("any bytes survive as a string", () => {
  const roundTrip = fc.property(mixedBytes, (bytes) => {
    expect(toBytes(toText(bytes))).toEqual(bytes);
    expect(byteLength(toText(bytes))).toBe(bytes.length);
  });
  fc.assert(roundTrip, { seed: 1, numRuns: 1000 });
});

test("strings sort as their bytes do", () => {
  const sameOrder = fc.property(fc.array(mixedBytes), (list) => {
    const texts = list.map((bytes) => toText(bytes));
    const expected = list.toSorted(Buffer.compare).map((bytes) => toText(bytes));
    expect(sortedText(texts)).toEqual(expected);
    expect(texts.toSorted(compareText)).toEqual(expected);
  });
  fc.assert(sameOrder, { seed: 2, numRuns: 300 });
});

test("metadata converts between UTF-8 and the local encoding", () => {
  const latin1 = new Encoding("latin-1");
  expect(toBytes(latin1.toLocal("é€"))).toEqual(Buffer.from([0xe9, 0x3f]));
  expect(latin1.fromLocal(toText(Buffer.of(0xe9)))).toBe("é");
  expect(() => new Encoding("ascii").fromLocal("é")).toThrow("can't decode byte 0xc3 in position 0");
});

test("a wide character is never cut in half", () => {
  expect(truncateToColumns("日本語のテキスト", 8, new Encoding(), { ellipsis: "..." })).toBe("日本...");
});

test("a byte-order mark decides how a user's file is read", () => {
  expect(decodeUserFile(Buffer.from("\ufeffé\n"), "plan")).toBe("é\n");
  expect(decodeUserFile(Buffer.from("\ufeffé\n", "utf16le"), "plan")).toBe("é\n");
  expect(() => decodeUserFile(Buffer.from("ab", "utf16le"), "plan")).toThrow("plan contains NUL bytes");
});

test("stored text that is not UTF-8 is read in the fallback encoding", () => {
  const read = (fallback?: string) =>
    new Encoding("UTF-8", "strict", false, fallback).toLocal("\udccd\udcc9\udcd2");
  expect([read(), read("koi8-r"), read("ascii")]).toEqual(["ÍÉÒ", "мир", "\ufffd\ufffd\ufffd"]);
});
