import type { CopyTracer } from "../copies/path-copies.ts";
import type { Changeset } from "../history/changeset.ts";
import type { FileChange } from "../history/new-changeset.ts";

export function isSameFile(path: string, left: Changeset, right: Changeset): boolean {
  if (!left.has(path) || !right.has(path)) return left.has(path) === right.has(path);
  if (left.flag(path) !== right.flag(path)) return false;
  return left.fileId(path) === right.fileId(path) || left.read(path).equals(right.read(path));
}

/** The changes of the line from `first` to `last`, as those of one changeset. */
export function combinedFiles(
  first: Changeset,
  last: Changeset,
  tracer: CopyTracer,
): Map<string, FileChange | undefined> {
  const base = first.parent1;
  const copies = tracer.between(base, last);
  const files = new Map<string, FileChange | undefined>();
  for (const path of base.manifest.diff(last.manifest).keys()) {
    if (isSameFile(path, base, last)) continue;
    const change = { read: () => last.read(path), flag: last.flag(path), copySource: copies.get(path) };
    files.set(path, last.has(path) ? change : undefined);
  }
  return files;
}
