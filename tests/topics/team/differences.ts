// Where a step may end otherwise than with Mercurial. docs/topics.md has the reasons.
import type { Outcome } from "./team.ts";

type Test = (args: readonly string[], theirs: Outcome, ours: Outcome) => boolean;

export const DELIBERATE: Readonly<Record<string, Test>> = {
  "Mercurial crashes": (_, theirs, ours) =>
    theirs.output.includes("Traceback") && !/\*\* |\n +at /.test(ours.output),
};
