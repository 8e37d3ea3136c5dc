import { existsSync } from "node:fs";
import { test } from "vitest";
import { expectSameAsMercurial } from "../support/compare.ts";
import { EVOLVE_PACKAGE, hasMercurial } from "../support/programs.ts";

/** A test that needs Debian's Mercurial with evolve and topic. Without them it is skipped, except in CI. */
export const topicTest = test.skipIf(!(hasMercurial && existsSync(EVOLVE_PACKAGE)) && !process.env.CI);

/** The Python modules that a forked Mercurial should not have to load for each command. */
export const PRELOADED = ["hgext3rd.evolve", "hgext3rd.topic", "hgext.rebase"];

export const WITH_TOPICS = `[extensions]
hgext3rd.topic =
rebase =
histedit =
[experimental]
evolution = all
`;

/** `add NAME` commits a new file, and `show` lists the changesets with their topics and then the active one. */
export const TOPIC_SHORTHANDS = String.raw`
add() { echo "$1" >> "$1"; hg commit -qAm "$@"; }
show() { hg log -T '{rev}:{node|short} {p1rev} {phase} [{topic}] {desc|firstline}\n' "$@"; cat .hg/topic 2>/dev/null; echo; }
`;

export function topicTranscript(name: string, lines: string, hgrc = "") {
  topicTest(
    name,
    () => void expectSameAsMercurial(TOPIC_SHORTHANDS + lines, WITH_TOPICS + hgrc, "mercurial"),
  );
}
