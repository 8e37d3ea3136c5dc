import { expect, test } from "vitest";
import { hasMercurial, hasMercurial7, type Program, Sandbox } from "./sandbox.ts";
import { SHORTHANDS } from "./shell.ts";

/** A test that needs the two real Mercurials. Without them the test is skipped, except in CI, where it fails. */
export const comparisonTest = test.skipIf(!(hasMercurial && hasMercurial7) && !process.env.CI);
export const bothVersionsTest = comparisonTest;

const REFUSAL = /(?<!To )\babort: |^hg[ \w]*: |^config error/m;
const REFUSAL_MARK = "# refused";

/** The steps of a transcript that were refused without being marked so, or the other way round. */
function surprisesIn(transcript: string) {
  return transcript.split(/\$ (?=\S.*\n)/).filter((step) => {
    const [command, ...output] = step.split("\n");
    return REFUSAL.test(output.join("\n")) !== command.endsWith(REFUSAL_MARK);
  });
}

/**
 * Runs the lines with each program, and expects the same output and exit codes. Gives the transcript.
 *
 * A line that is meant to give an error ends with `# refused`. Otherwise both programs could stop at the same
 * slip in the test, and agree without having done what it is about.
 */
export function expectSameAsMercurial(lines: string, hgrc = "", reference: Program = "mercurial7") {
  const expected = new Sandbox(hgrc).transcript(lines, reference);
  expect
    .soft(surprisesIn(expected), `the lines that Mercurial refuses must end with "${REFUSAL_MARK}"`)
    .toEqual([]);
  expect(new Sandbox(hgrc).transcript(lines, "amalgam")).toBe(expected);
  return expected;
}

/** A test that the lines, which may use the shorthands, give what they do with Mercurial 7. */
export function transcriptTest(name: string, lines: string, hgrc = "") {
  bothVersionsTest(name, () => void expectSameAsMercurial(SHORTHANDS + lines, hgrc));
}
