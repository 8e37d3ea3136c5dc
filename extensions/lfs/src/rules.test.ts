import { expect, test } from "vitest";
import { compileRule } from "./rules.ts";

test.each([
  ['**.zip | size(">1k")', "a/b.zip", 1, true],
  ['**.zip | size(">1k")', "a/b.txt", 1024, false],
  ['path:media and not "path:media/small"', "media/big/a", 0, true],
  ["path:media - path:media/small", "media/small/a", 0, false],
  ["path:media", "mediator", 0, false],
  ['size("1k")', "a", 2047, true],
  ['(none() + all()) & size("4k - 1MB")', "a", 4095, false],
])("%s for %s of %d bytes is %s", (rule, path, size, expected) => {
  expect(compileRule(rule)(path, size)).toBe(expected);
});

test.each([
  ["*.zip", "unsupported file pattern"],
  ["**.{a}", "reserved character"],
  ['size("much")', "couldn't parse size"],
  ["(all()", "missing closing parenthesis"],
])("%s is refused", (rule, message) => {
  expect(() => compileRule(rule)).toThrow(message);
});
