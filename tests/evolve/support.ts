import { existsSync } from "node:fs";
import { test } from "vitest";
import { expectSameAsMercurial } from "../support/compare.ts";
import { EVOLVE_PACKAGE } from "../support/programs.ts";
import { SHORTHANDS } from "../support/shell.ts";

export const EVOLVE_HGRC = "[extensions]\nevolve =\n[phases]\npublish = no\n";

/** A test that needs Debian's evolve. Without it the test is skipped, except in CI, where it fails. */
export const evolveTest = test.skipIf(!existsSync(EVOLVE_PACKAGE) && !process.env.CI);

/**
 * `add NAME…` commits a file for each name, and `state` shows the graph with hashes, and all markers. `rival REV`
 * goes back to an obsolete changeset, where `diverge ARGS` runs a command that gives it a second successor.
 */
export const EVOLVE_SHORTHANDS = String.raw`${SHORTHANDS}
add() { for name in "$@"; do change $name $name; done; }
state() { hg log -G -T '{rev}:{node|short} {phase} {bookmarks} {instabilities} {desc|firstline}\n'; hg debugobsolete | sort; }
rival() { hg update -q --hidden $1 2> /dev/null; }
diverge() { hg "$@" --config experimental.evolution.allowdivergence=yes; }
`;

/** The lines give what they do with Mercurial 6.3.2 and its evolve extension. */
export function evolveTranscript(name: string, lines: string) {
  evolveTest(name, () => void expectSameAsMercurial(EVOLVE_SHORTHANDS + lines, EVOLVE_HGRC, "mercurial"));
}
