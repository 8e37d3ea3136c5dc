import { sortedText } from "@amalgam/base/bytes";
import { sha1 } from "@amalgam/base/node-id";
import { requireFewLines } from "@amalgam/base/size-limits";
import { matchingBlocks } from "@amalgam/text/line-diff";
import { asLines } from "@amalgam/text/lines";
import type { History } from "../history/history.ts";
import { fileSize } from "../history/tree-files.ts";

export interface Rename {
  readonly source: string;
  readonly target: string;
  /** From 0 to 1. */
  readonly score: number;
}

/** The share of two files' bytes that are in lines that both have, from 0 to 1. */
export function similarity(contents: Buffer, original: Buffer): number {
  const lines = asLines(original);
  let equal = 0;
  for (const block of matchingBlocks(contents, lines))
    equal += lines.slice(block.rightStart, block.rightEnd).length;
  return (2 * equal) / (contents.length + original.length);
}

function identicalFiles(repo: History, added: readonly string[], removed: readonly string[]): Rename[] {
  const { workingCopy } = repo;
  const progress = repo.ui.progress("searching for exact renames", {
    unit: "files",
    total: added.length + removed.length,
  });
  const sources = new Map<string, string>();
  for (const source of removed) {
    progress.increment();
    const hash = sha1(workingCopy.parent1.read(source));
    if (!sources.has(hash)) sources.set(hash, source);
  }
  const renames = added.flatMap((target) => {
    progress.increment();
    const source = sources.get(sha1(workingCopy.read(target)));
    return source === undefined ? [] : { source, target, score: 1 };
  });
  progress.done();
  return renames;
}

function similarFiles(
  repo: History,
  added: readonly string[],
  removed: readonly string[],
  threshold: number,
): Rename[] {
  const { workingCopy } = repo;
  const progress = repo.ui.progress("searching for similar files", { unit: "files", total: removed.length });
  const best = new Map<string, Rename>();
  for (const source of removed) {
    progress.increment();
    const original = workingCopy.parent1.read(source);
    for (const target of added) {
      const contents = workingCopy.read(target);
      const toBeat = best.get(target)?.score ?? threshold;
      const ceiling = (2 * Math.min(contents.length, original.length)) / (contents.length + original.length);
      if (ceiling > toBeat) {
        requireFewLines(source, original, "compare");
        requireFewLines(target, contents, "compare");
      }
      const score = ceiling > toBeat ? similarity(contents, original) : 0;
      if (score > toBeat) best.set(target, { source, target, score });
    }
  }
  progress.done();
  return [...best.values()];
}

/** Pairs new files of the working copy with files of its parent that are gone. Empty files are never paired. */
export function findRenames(
  repo: History,
  added: readonly string[],
  removed: readonly string[],
  threshold: number,
): Rename[] {
  const { parent1, files } = repo.workingCopy;
  const targets = sortedText(added).filter((path) => files.stat(path)?.size);
  if (threshold <= 0 || targets.length === 0) return [];
  const sources = sortedText(removed).filter((path) => parent1.has(path) && fileSize(parent1, path) > 0);
  if (sources.length === 0) return [];
  const identical = identicalFiles(repo, targets, sources);
  if (threshold >= 1) return identical;
  const paired = new Set(identical.map(({ target }) => target));
  const unpaired = targets.filter((path) => !paired.has(path));
  return [...identical, ...similarFiles(repo, unpaired, sources, threshold)];
}
