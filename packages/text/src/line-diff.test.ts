import { expect, test } from "vitest";
import { matchingBlocks } from "./line-diff.ts";

function blocksOf(left, right) {
  const lines = (letters) => Buffer.from(letters.replace(/./g, "$&\n"));
  return matchingBlocks(lines(left), lines(right)).map((block) => Object.values(block).join(" "));
}

// Each has several equally short answers. These are Mercurial's, on which merge results depend.
test.each([
  ["", "a", "0 0 1 1"],
  ["aaaaa", "a", "0 1 0 1, 5 5 1 1"],
  ["a", "aaaaa", "0 1 0 1, 1 1 5 5"],
  ["abab", "baba", "0 3 1 4, 4 4 4 4"],
  ["xaxbxcx", "xcxbxax", "0 3 4 7, 7 7 7 7"],
  ["abcabc", "abxabcabc", "0 6 3 9, 6 6 9 9"],
  ["aabbaabb", "bababa", "1 3 1 3, 3 5 4 6, 8 8 6 6"],
])("%s against %s", (left, right, expected) => {
  expect(blocksOf(left, right).join(", ")).toBe(expected);
});
