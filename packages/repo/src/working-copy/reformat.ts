import { replaceFile } from "@amalgam/base/platform/files";
import { flagOfStats } from "./files.ts";
import type { WorkingCopy } from "./working-copy.ts";

/** Forgets the files' recorded sizes and times, so that the next status compares their contents. */
export function recheckFiles({ dirstate }: WorkingCopy, paths: Iterable<string>): void {
  for (const path of paths) {
    const entry = dirstate.get(path);
    if (entry?.tracked) dirstate.setState(path, entry);
  }
}

/** Changes a regular file between `[encode]` and `[decode]`. Tells whether that made a difference. */
export function reformatFile(
  workingCopy: WorkingCopy,
  path: string,
  change: (contents: Buffer) => Buffer,
): boolean {
  const { files, filters } = workingCopy;
  const stats = files.isReachable(path) ? files.stat(path) : undefined;
  if (!stats?.isFile()) return false;
  const file = { path, flag: flagOfStats(stats) };
  const before = filters.encode(files.read(path, stats), file);
  const after = change(before);
  if (after.equals(before)) return false;
  // The file may hold uncommitted work, so there must be no moment without it.
  replaceFile(files.pathOf(path), filters.decode(after, file));
  recheckFiles(workingCopy, [path]);
  return true;
}
