import { expect, test } from "vitest";
import { mergeTags, parseTags } from "./files.ts";

const [A, B] = ["a", "b"].map((digit) => digit.repeat(40));

function winner(older, newer) {
  const merged = new Map([["tag", older]]);
  mergeTags(merged, new Map([["tag", newer]]));
  return merged.get("tag").at(-1);
}

test("lines that are not tags are skipped, and names are trimmed", () => {
  const text = `<<<<<<< local\r\n${A} one two \r\n\r\n${B.toUpperCase()} one two\n${A}\nxyz three`;
  expect(parseTags(text)).toEqual(new Map([["one two", [A, B]]]));
});

test("the newer head wins unless the older one has moved the tag away from its choice", () => {
  expect(winner([A], [B])).toBe(B);
  expect(winner([A, A, B], [A])).toBe(B);
  expect(winner([A, A, B], [B, B, A])).toBe(A);
  expect(winner([B, B, A, A, B], [B, B, A])).toBe(B);
});
