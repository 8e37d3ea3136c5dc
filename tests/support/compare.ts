import { expect, test } from "vitest";
import { hasMercurial, Sandbox } from "./sandbox.ts";

/** A test that needs the real Mercurial. Without it the test is skipped, except in CI, where it fails. */
export const comparisonTest = test.skipIf(!hasMercurial && !process.env.CI);

/** Runs the lines with each program, and expects the same output and exit codes. Gives the transcript. */
export function expectSameAsMercurial(lines: string, hgrc = "") {
  const expected = new Sandbox(hgrc).transcript(lines, "mercurial");
  expect(new Sandbox(hgrc).transcript(lines, "amalgam")).toBe(expected);
  return expected;
}
