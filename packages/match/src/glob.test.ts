import { PythonRegex } from "@amalgam/base/python-regex";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compileGlob, describeGlob } from "./glob.ts";

const pieces = (...choices) =>
  fc.array(fc.constantFrom(...choices), { maxLength: 5 }).map((parts) => parts.join(""));

test("micromatch's expression matches what Mercurial's does", () => {
  const flat = pieces(
    "a",
    ".",
    "/",
    "*",
    "**",
    "**/",
    "?",
    "[!a]",
    "[.b]",
    "!",
    "(",
    "|",
    "+",
    "@",
    "\\*",
    "1..3",
  );
  const braces = fc.array(flat, { minLength: 1, maxLength: 3 }).map((options) => `{${options.join(",")}}`);
  const globs = fc.array(fc.oneof(flat, braces), { maxLength: 3 }).map((parts) => parts.join(""));
  const paths = fc.array(pieces("a", "b", ".", "/", "!", "(", "*", "2"), { minLength: 30, maxLength: 30 });
  fc.assert(
    fc.property(globs, paths, (glob, candidates) => {
      const ours = new RegExp(`^(?:${compileGlob(glob)})$`);
      const reference = new PythonRegex(`^(?:${describeGlob(glob)})$`);
      expect(candidates.filter((path) => ours.test(path))).toEqual(
        candidates.filter((path) => reference.test(path)),
      );
    }),
    { seed: 1, numRuns: 500 },
  );
});
