// The `ef1` entry of a marker: a bit for each aspect of a changeset that a rewrite changed.

import { toBytes } from "@amalgam/base/bytes";
import { type Chunks, regroup } from "@amalgam/base/streams/chunks";
import { fileDiffPieces, formatFileDiff } from "@amalgam/text/patch/file-diff";
import { EXACT_DIFF } from "../diff/options.ts";
import { diffTrees } from "../diff/trees.ts";
import type { Changeset } from "../history/changeset.ts";

/** Extras that say where a changeset came from, and the branch, which has a bit of its own. */
const INCIDENTAL_EXTRA = /^branch$|^source$|[-_]source$|^divergence_source_|^__touch-noise__$/;

function meaningfulExtras({ extra }: Changeset): string {
  return JSON.stringify(Object.entries(extra).filter(([key]) => !INCIDENTAL_EXTRA.test(key)));
}

/** Which revision of each file a changeset replaces with which. */
function changedRevisions({ parent1, manifest }: Changeset): string {
  return JSON.stringify([...parent1.manifest.diff(manifest)]);
}

/** The changeset's diff, without its line numbers. */
function* patchOf(changeset: Changeset): Chunks {
  for (const diff of diffTrees(changeset.parent1, changeset, EXACT_DIFF)) {
    // The header of a binary file has the hashes of both versions.
    if (diff.binary) yield toBytes(diff.header.join("\n"));
    else if (!diff.isLarge) yield toBytes(formatFileDiff(diff).replace(/^@@.*\n/gm, ""));
    else for (const piece of fileDiffPieces(diff)) if (piece[0] !== 0x40) yield toBytes(piece);
  }
}

function haveSamePatch(old: Changeset, next: Changeset): boolean {
  const others = regroup(patchOf(next))[Symbol.iterator]();
  for (const piece of regroup(patchOf(old))) {
    const other = others.next();
    if (other.done || !piece.equals(other.value)) return false;
  }
  return others.next().done === true;
}

const ASPECTS: readonly (readonly [bit: number, differs: (old: Changeset, next: Changeset) => boolean])[] = [
  [1, (old, next) => old.message !== next.message],
  [2, (old, next) => meaningfulExtras(old) !== meaningfulExtras(next)],
  [4, (old, next) => old.parent1.id !== next.parent1.id || old.parent2.id !== next.parent2.id],
  [8, (old, next) => changedRevisions(old) !== changedRevisions(next) && !haveSamePatch(old, next)],
  [16, (old, next) => old.user !== next.user],
  [32, (old, next) => old.date.time !== next.date.time || old.date.offset !== next.date.offset],
  [64, (old, next) => old.branch !== next.branch],
];

export function effectFlags(old: Changeset, successors: readonly Changeset[]): number {
  const changed = ASPECTS.filter(([, differs]) => successors.some((next) => differs(old, next)));
  return changed.reduce((flags, [bit]) => flags | bit, 0);
}
