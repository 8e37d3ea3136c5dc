// The comparison with Mercurial itself is in tests/files/globs.test.ts.
import { toByteString } from "@amalgam/base/bytes";
import { PythonRegex, RegexSyntaxError } from "@amalgam/base/python-regex";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compileGlob, describeGlob } from "./glob.ts";

const pieces = (choices, limits) =>
  fc.array(fc.noBias(fc.constantFrom(...choices)), limits).map((parts) => parts.join(""));

test("micromatch's expression matches what the one that Mercurial shows does", () => {
  const operators = "/ / * * ** **/ /**/ ? [!a] [!.-0] [.b] []a] [+-a]".split(" ");
  const flat = pieces([...operators, ...'a a . .. ! ( | + @ " \\* \\\\ é'.split(" ")], { maxLength: 3 });
  const braces = fc.array(flat, { minLength: 1, maxLength: 3 }).map((options) => `{${options.join(",")}}`);
  const globs = fc.array(fc.oneof(flat, flat, braces), { maxLength: 3 }).map((parts) => parts.join(""));
  const name = pieces([...'aaaab..!(*"\\é\r'], { minLength: 1, maxLength: 3 }).filter(
    (text) => !/^\.\.?$/.test(text),
  );
  const path = fc.array(name, { minLength: 1, maxLength: 3 }).map((names) => names.join("/"));
  const paths = fc.sample(path, { seed: 1, numRuns: 400 }).map((each) => toByteString(each));
  const matching = (source) => {
    const expression = new RegExp(`^(?:${source})$`, "s");
    return paths.filter((each) => expression.test(each));
  };
  fc.assert(
    fc.property(globs, (glob) => {
      expect(matching(compileGlob(glob))).toEqual(matching(new PythonRegex(describeGlob(glob)).source));
    }),
    { seed: 1, numRuns: Number(process.env.AMALGAM_RUNS ?? 1000) },
  );
});

test.each(["{a", "*[z-a]", "*[!]", `*${"-".repeat(20_000)}`])(
  "a glob that cannot be compiled is refused (%#)",
  (glob) => {
    expect(() => compileGlob(glob)).toThrow(RegexSyntaxError);
  },
);
