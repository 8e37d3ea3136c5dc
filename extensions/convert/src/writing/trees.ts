// The files of a converted changeset, as they differ from its first parent in the destination.
import { type Changeset, type FileVersion, HgError, type NewFile, type Repository } from "amalgam-hg";

export type Files = Map<string, NewFile | null>;

export function reused(file: FileVersion | undefined): NewFile | null {
  if (!file) return null;
  return {
    versionId: file.id,
    flag: file.flag,
    get contents() {
      return file.read();
    },
  };
}

function isSame(left: FileVersion | undefined, right: FileVersion | undefined): boolean {
  return left?.id === right?.id && left?.flag === right?.flag;
}

export interface Ownership {
  /** Whether the file map puts the source there. */
  covers(path: string): boolean;
  /** Whether the source's own merge decided on the file. */
  decides(path: string): boolean;
}

/**
 * When a source is spliced into a larger history, its merges know nothing of that history's other files. Gives those to
 * take from the second parent, and throws if one would have to be merged.
 */
export function foreignChanges(
  repo: Repository,
  first: Changeset,
  second: Changeset,
  owner: Ownership,
): string[] {
  const { modified, added, removed } = second.changesSince(first);
  const foreign = [...modified, ...added, ...removed].filter((path) => !owner.covers(path));
  if (foreign.length === 0) return [];
  const [base = repo.nullChangeset] = repo.query`ancestor(${first}, ${second})`;
  return foreign.filter((path) => {
    const [original, ours, theirs] = [base, first, second].map((side) => side.file(path));
    if (isSame(theirs, original)) return false;
    if (isSame(ours, original)) return true;
    if (owner.decides(path)) return false;
    throw new HgError(
      "abort",
      `unable to convert merge commit since target parents do not merge cleanly (file ${path}, parents ${first.shortId} and ${second.shortId})`,
    );
  });
}

export function changesNothing(parent: Changeset, files: Files): boolean {
  return [...files].every(([path, file]) => {
    const before = parent.file(path);
    if (!file || !before) return !file && !before;
    const isCopy = file.copySource && file.copySource !== path && parent.file(file.copySource);
    return !isCopy && file.flag === before.flag && Buffer.compare(file.contents, before.read()) === 0;
  });
}
