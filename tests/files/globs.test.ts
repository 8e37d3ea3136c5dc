// Random globs on random names, in both programs. AMALGAM_RUNS and AMALGAM_SEED make a longer search.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished } from "vitest";
import { createTestRepository } from "../../packages/sdk/src/testing.ts";
import { comparisonTest } from "../support/compare.ts";
import { MERCURIAL } from "../support/programs.ts";
import { WarmMercurial } from "../support/warm-mercurial.ts";

// Each character stands for a byte: UTF-8's "é", bytes that are no UTF-8, and what either dialect gives a meaning.
// A line feed is left out, since Mercurial's Python and Rust matchers disagree about it.
const ODD = [...' !"#$()*+,-?@[\\]^{|}\r\t\xff\xa9', "\xc3\xa9"];
const OPERATORS = "* * * ** ** **/ /**/ /** ? ? / / [ab] [!a] [a-c] [!.-0] []a] [^a] [\\] [\x80-\xff]".split(
  " ",
);

const oneOf = (choices) => fc.noBias(fc.constantFrom(...choices));
const joined = (part, maxLength, separator = "") =>
  fc.array(part, { minLength: 1, maxLength }).map((parts) => parts.join(separator));

const letter = fc.oneof({ arbitrary: oneOf([..."aab."]), weight: 3 }, oneOf(ODD));
const name = joined(letter, 3).filter((text) => !/^\.\.?$/.test(text));
const piece = fc.oneof(
  { arbitrary: oneOf(OPERATORS), weight: 6 },
  { arbitrary: letter, weight: 4 },
  letter.map((text) => `\\${text}`),
);
const braces = joined(fc.oneof(joined(piece, 2), fc.constant("")), 3, ",").map((options) => `{${options}}`);
const glob = joined(fc.oneof({ arbitrary: piece, weight: 5 }, braces), 4).filter(
  (text) => !/^\/|\.\./.test(text),
);

function writeFiles(root, paths) {
  const onDisk = (path) => Buffer.concat([Buffer.from(`${root}/`), Buffer.from(path, "latin1")]);
  for (const path of paths.filter((each) => !paths.some((other) => other.startsWith(`${each}/`)))) {
    mkdirSync(onDisk(dirname(path)), { recursive: true });
    writeFileSync(onDisk(path), "");
  }
}

comparisonTest("random globs choose the files that Mercurial's do", { timeout: 3_600_000 }, async () => {
  const seed = Number(process.env.AMALGAM_SEED ?? 1);
  const repo = await createTestRepository({ hgrc: "[ui]\ndetailed-exit-code = yes\n" });
  onTestFinished(() => repo.close());
  writeFiles(repo.root, fc.sample(joined(name, 3, "/"), { seed, numRuns: 250 }));
  // This build has no Rust matcher, which overlooks some names that are not UTF-8.
  const mercurial = new WarmMercurial(MERCURIAL);
  const place = { cwd: repo.root, env: { HGRCPATH: join(repo.root, "../.hgrc") } };
  const list = join(repo.root, "../list");
  let withMatches = 0;

  const property = fc.asyncProperty(
    oneOf(["glob", "relglob", "rootglob"]),
    glob,
    fc.boolean(),
    async (kind, text, filters) => {
      writeFileSync(list, `${kind}:${text}`, "latin1");
      const args = ["status", "-T", "{path|urlescape}\n", ...(filters ? ["-I"] : []), `listfile0:${list}`];
      const [theirs, ours] = [await mercurial.run(args, place), await repo.run(args)];
      expect([ours.exitCode, ours.stdout]).toEqual([theirs.exitCode, theirs.stdout]);
      if (theirs.stdout) withMatches++;
    },
  );
  const numRuns = Number(process.env.AMALGAM_RUNS ?? 100);
  await fc.assert(property, { seed, numRuns });
  expect(withMatches).toBeGreaterThan(numRuns / 3);
});
