// The differences from Mercurial 7 that docs/compatibility.md lists as deliberate, and how to tell each.
import type { Outcome } from "./pair.ts";

type Sign = (args: readonly string[], theirs: Outcome, ours: Outcome) => boolean;

const removals = ({ state }: Outcome) => state.match(/^R /gm)?.length ?? 0;

export const DELIBERATE: Readonly<Record<string, Sign>> = {
  "Mercurial crashes": (_, theirs) =>
    /unknown exception encountered|not found in manifest/.test(theirs.output),
  "graft --to makes no empty changeset": (args, _, ours) =>
    args.includes("--to") && ours.output.includes("created no changes"),
  "Mercurial's dirstate contradicts its parent": (_, theirs, ours) =>
    theirs.state.includes("manifest1") && !ours.state.includes("manifest1"),
  "a failed rename keeps its source": ([command], theirs, ours) =>
    command === "transplant" &&
    theirs.exitCode === ours.exitCode &&
    ours.exitCode !== 0 &&
    removals(theirs) > removals(ours),
  "nothing is folded into a changeset outside the plan": (_, __, ours) =>
    ours.output.includes("nothing is left to fold it into"),
  "transplant publishes nothing": (_, theirs) => theirs.output.includes("local changesets published"),
};

/** Those that leave no sign in the output, by the seed that meets them. */
export const DELIBERATE_SEEDS: Readonly<Record<number, string>> = {
  213: "a change to a renamed file is kept beside a new file of that name",
  221: "a new file does not follow a folder onto another",
  261: "absorb keeps an uncommitted copy onto a tracked file",
};
