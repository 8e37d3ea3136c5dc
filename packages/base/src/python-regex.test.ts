import { describe, expect, test } from "vitest";
import { escapeRegex, PythonRegex } from "./python-regex.ts";

describe("matching", () => {
  test.each([
    ["(?i)readme", "README", true],
    ["(?i:a)b", "AB", false],
    ["(?i)[a-c]x", "BX", true],
    ["(?i)é", "É", false],
    ["(?i)(a)\\1", "aA", true],
    ["(?P<twice>o)(?P=twice)", "foo", true],
    ["a$", "a\n", true],
    ["a\\Z", "a\n", false],
    ["\\Ab", "a\nb", false],
    ["(?m)^b$", "a\nb\nc", true],
    ["a.b", "a\rb", true],
    ["a.b", "a\nb", false],
    ["(?s)a.b", "a\nb", true],
    ["^..$", "é", true],
    ["\\s", "à", false],
    ["(?x) a b  # a comment", "ab", true],
    ["^a{,2}$", "aa", true],
    ["a{x}", "a{x}", true],
    ["[]a]", "]", true],
    ["[^]a]", "]", false],
    ["[\\w-]", "-", true],
    ["\\101\\x42(?#note)", "AB", true],
  ])("%j on %j is %s", (pattern, text, expected) => {
    expect(new PythonRegex(pattern).test(text)).toBe(expected);
  });

  test("gives groups by number and name", () => {
    const match = new PythonRegex("(?P<word>é+)(x)?").search("café");
    expect(match?.groups).toEqual(["é", "é", undefined]);
    expect(match?.named.get("word")).toBe("é");
  });

  test("escaped text matches itself", () => {
    const text = "a.b*c (d) [e] \\ $ #\n";
    expect(new PythonRegex(`^${escapeRegex(text)}\\Z`).test(text)).toBe(true);
  });
});

test("replacements have Python's escapes, and no others", () => {
  expect(new PythonRegex("(?P<key>\\w)=(\\d)").replace("a=1 b=2", "\\2\\g<key>$&\\n")).toBe("1a$&\n 2b$&\n");
  expect(() => new PythonRegex("a").replace("a", "\\1")).toThrow("invalid group reference 1");
});

test.each([
  ["*a", "nothing to repeat at position 0"],
  ["a**", "multiple repeat at position 2"],
  ["(a", "missing ), unterminated subpattern at position 0"],
  ["a)", "unbalanced parenthesis at position 1"],
  ["[a", "unterminated character set at position 0"],
  ["[z-a]", "bad character range z-a at position 1"],
  ["\\q", "bad escape \\q at position 0"],
  ["(a)(?(1)b)", "conditional groups are not supported"],
  ["(?>a)", "atomic groups are not supported"],
  ["a++", "possessive quantifiers are not supported"],
])("%j is refused", (pattern, message) => {
  expect(() => new PythonRegex(pattern)).toThrow(message);
});
