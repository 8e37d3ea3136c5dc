// The `ef1` entry of a marker: a bit for each aspect of a changeset that a rewrite changed.

import { EXACT_DIFF } from "../diff/options.ts";
import { diffText } from "../diff/print.ts";
import { diffTrees } from "../diff/trees.ts";
import type { Changeset } from "../history/changeset.ts";

/** Extras that say where a changeset came from, and the branch, which has a bit of its own. */
const INCIDENTAL_EXTRA = /^branch$|^source$|[-_]source$/;

function meaningfulExtras({ extra }: Changeset): string {
  return JSON.stringify(Object.entries(extra).filter(([key]) => !INCIDENTAL_EXTRA.test(key)));
}

/** Which revision of each file a changeset replaces with which. */
function changedRevisions({ parent1, manifest }: Changeset): string {
  return JSON.stringify([...parent1.manifest.diff(manifest)]);
}

function patchOf(changeset: Changeset): string {
  return diffText(diffTrees(changeset.parent1, changeset, EXACT_DIFF)).replace(/^@@.*\n/gm, "");
}

const ASPECTS: readonly (readonly [bit: number, differs: (old: Changeset, next: Changeset) => boolean])[] = [
  [1, (old, next) => old.message !== next.message],
  [2, (old, next) => meaningfulExtras(old) !== meaningfulExtras(next)],
  [4, (old, next) => old.parent1.id !== next.parent1.id || old.parent2.id !== next.parent2.id],
  [8, (old, next) => changedRevisions(old) !== changedRevisions(next) && patchOf(old) !== patchOf(next)],
  [16, (old, next) => old.user !== next.user],
  [32, (old, next) => old.date.time !== next.date.time || old.date.offset !== next.date.offset],
  [64, (old, next) => old.branch !== next.branch],
];

export function effectFlags(old: Changeset, successors: readonly Changeset[]): number {
  const changed = ASPECTS.filter(([, differs]) => successors.some((next) => differs(old, next)));
  return changed.reduce((flags, [bit]) => flags | bit, 0);
}
