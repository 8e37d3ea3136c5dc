import { parentOf } from "@amalgam/match/paths";
import type { DirstateEntry } from "./entry.ts";

/** Counts each directory's children, so that only its first and last child affect the one above. */
function count(counts: Map<string, number>, path: string, step: 1 | -1): void {
  for (let child = path; child !== ""; ) {
    const directory = parentOf(child);
    const before = counts.get(directory) ?? 0;
    if (before + step === 0) counts.delete(directory);
    else counts.set(directory, before + step);
    if (before !== 0 && before + step !== 0) return;
    child = directory;
  }
}

/** Which directories have entries below them. */
export class DirectoryCounts {
  private readonly tracked = new Map<string, number>();
  private readonly untracked = new Map<string, number>();

  constructor(entries: ReadonlyMap<string, DirstateEntry>) {
    for (const [path, entry] of entries) this.replace(path, undefined, entry);
  }

  hasTracked(directory: string): boolean {
    return this.tracked.has(directory);
  }

  hasAny(directory: string): boolean {
    return this.tracked.has(directory) || this.untracked.has(directory);
  }

  replace(path: string, before: DirstateEntry | undefined, after: DirstateEntry | undefined): void {
    if (before?.tracked === after?.tracked) return;
    if (before) count(before.tracked ? this.tracked : this.untracked, path, -1);
    if (after) count(after.tracked ? this.tracked : this.untracked, path, 1);
  }
}
