// On file systems that ignore case, two names in a manifest can be one file.
import { HgError } from "@amalgam/base/errors";
import { directoriesOf } from "@amalgam/match/paths";
import type { Manifest } from "@amalgam/store/manifest";
import type { WorkingCopy } from "../working-copy/working-copy.ts";
import type { MergePlan } from "./plan.ts";

function fold(path: string): string {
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
  const folded = new Set(Array.from(entries.keys(), fold));
  return (path) => folded.has(fold(path));
}

/** Throws if the plan would leave two files, or a file and a directory, whose names differ only in case. */
export function refuseCaseCollisions(local: Manifest, plan: MergePlan): void {
  const paths = new Set(local.paths());
  for (const [path] of plan.select("remove", "forget")) paths.delete(path);
  for (const [, { from }] of plan.select("move-local")) paths.delete(from);
  for (const [, { move, localPath }] of plan.select("merge")) if (move && localPath) paths.delete(localPath);
  for (const [path] of plan.select("get", "get-moved", "move-local", "merge", "deleted-changed"))
    paths.add(path);
  const spellings = new Map<string, string>();
  for (const path of paths) {
    const rival = spellings.get(fold(path));
    if (rival !== undefined)
      throw new HgError("state", `case-folding collision between ${path} and ${rival}`);
    spellings.set(fold(path), path);
  }
  for (const directory of directoriesOf(paths)) {
    const rival = spellings.get(fold(directory));
    if (rival === undefined) continue;
    const inside = [...paths].find((path) => path.startsWith(`${directory}/`));
    throw new HgError("state", `case-folding collision between ${rival} and directory of ${inside}`);
  }
}
