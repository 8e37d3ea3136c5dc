// On file systems that ignore case, two names can be one file.
import type { WorkingCopy } from "./working-copy.ts";

export function foldCase(path: string): string {
  return path.normalize("NFD").toLowerCase();
}

export function ignoresCase({ files }: WorkingCopy): boolean {
  const capitals = files.stat(".HG");
  return capitals !== undefined && capitals.ino === files.stat(".hg")?.ino;
}

/** Whether the dirstate has the file that a path names on this file system. */
export function trackedSpellingTest(workingCopy: WorkingCopy): (path: string) => boolean {
  const { entries } = workingCopy.dirstate;
  if (!ignoresCase(workingCopy)) return (path) => entries.has(path);
  const folded = new Set(Array.from(entries.keys(), foldCase));
  return (path) => folded.has(foldCase(path));
}
