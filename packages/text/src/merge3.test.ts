import { expect, test } from "vitest";
import { hasConflictMarkers, isConflict, joinRegions, markConflicts, mergeRegions } from "./merge3.ts";

const LABELS = { local: "ours", other: "theirs", base: "before" };

/** Each letter is a line. */
function merge(...texts: string[]) {
  const [base, local, other] = texts.map((letters) => Buffer.from(letters.replace(/./g, "$&\n")));
  return mergeRegions(base, local, other);
}

test.each([
  ["abc", "Xbc", "abY", "XbY"],
  ["abc", "aXc", "aXc", "aXc"],
  ["abcd", "acd", "abcdY", "acdY"],
  ["", "", "a", "a"],
  ["ab", "", "ab", ""],
])("merges %j as %j and %j into %j", (base, local, other, expected) => {
  const regions = merge(base, local, other);
  expect(regions.some(isConflict)).toBe(false);
  expect(
    joinRegions(regions, () => [])
      .toString()
      .replaceAll("\n", ""),
  ).toBe(expected);
});

test("changes to neighbouring lines conflict", () => {
  expect(merge("ab", "Xb", "aY").filter(isConflict)).toHaveLength(1);
});

test.each([
  ["merge", "a|S|<<<<<<< ours|X|=======|Y|>>>>>>> theirs|c|"],
  ["merge3", "a|<<<<<<< ours|S|X|||||||| before|b|=======|S|Y|>>>>>>> theirs|c|"],
  ["mergediff", "a|<<<<<<<|------- before|+++++++ ours|-b|+S|+X|======= theirs|S|Y|>>>>>>>|c|"],
] as const)("marks a conflict in the %s style", (style, expected) => {
  const marked = markConflicts(merge("abc", "aSXc", "aSYc"), style, LABELS);
  expect(marked.toString().replaceAll("\n", "|")).toBe(expected);
  expect(hasConflictMarkers(marked)).toBe(true);
});

test("a line that both starts and ends a side is shown once", () => {
  const marked = markConflicts(merge("b", "X", "XX"), "merge", LABELS);
  expect(marked.toString()).toBe("X\n<<<<<<< ours\n=======\nX\n>>>>>>> theirs\n");
});

test("markers end as the local text's lines do", () => {
  const [base, local, other] = ["a\r\n", "b\r\n", "c\r\n"].map((text) => Buffer.from(text));
  expect(markConflicts(mergeRegions(base, local, other), "merge", LABELS).toString()).toBe(
    "<<<<<<< ours\r\nb\r\n=======\r\nc\r\n>>>>>>> theirs\r\n",
  );
});
