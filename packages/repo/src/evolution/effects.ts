// The `ef1` entry of a marker: a bit for each aspect of a changeset that a rewrite changed.

import { sha1 } from "@amalgam/base/node-id";
import { fileDiffPieces, formatFileDiff } from "@amalgam/text/patch/file-diff";
import { EXACT_DIFF } from "../diff/options.ts";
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

/** Stands for the changeset's diff, without its line numbers. */
function patchOf(changeset: Changeset): string {
  const files = Array.from(diffTrees(changeset.parent1, changeset, EXACT_DIFF), (diff) => {
    // The header has the hashes of both versions.
    if (diff.binary) return diff.header.join("\n");
    if (!diff.isLarge) return sha1(formatFileDiff(diff).replace(/^@@.*\n/gm, ""));
    const { createHash }: typeof import("node:crypto") = require("node:crypto");
    const hash = createHash("sha1");
    for (const piece of fileDiffPieces(diff)) if (piece[0] !== 0x40) hash.update(piece);
    return hash.digest("hex");
  });
  return files.join("\n");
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
