// The history has `.hglf/PATH` in place of each large file: the SHA-1 of its contents in hexadecimal, and a line end.
import { type Changeset, HgError, type StandInFile, toBytes, toText } from "amalgam-hg";

export const FOLDER = ".hglf";
export const PREFIX = `${FOLDER}/`;

/** One version of a large file. */
export interface Largefile {
  readonly path: string;
  readonly hash: string;
}

export function isHash(text: string): boolean {
  return /^[0-9a-f]{40}$/.test(text);
}

export function hashIn(standIn: Uint8Array): string {
  return toText(standIn.subarray(0, 100)).trim();
}

/** The hash becomes a file's name, and any history can have anything in a stand-in. */
export function checkedHash({ path, hash }: Largefile): string {
  if (isHash(hash)) return hash;
  throw new HgError("abort", `the stand-in of ${path} holds no hash`);
}

export function largefileOf({ path, standIn }: StandInFile): Largefile {
  return { path, hash: hashIn(standIn) };
}

export function standInFor(hash: string): Uint8Array {
  return toBytes(`${hash}\n`);
}

/** Those among some of a changeset's paths, by default all. */
export function largefilesIn(
  changeset: Changeset,
  names: readonly string[] = changeset.paths(),
): Largefile[] {
  return names.flatMap((name) => {
    const file = name.startsWith(PREFIX) ? changeset.file(name) : undefined;
    return file ? { path: name.slice(PREFIX.length), hash: hashIn(file.read()) } : [];
  });
}

/** The versions that changesets bring. A merge brings whatever differs from either parent. */
export function largefilesChangedBy(changesets: readonly Changeset[]): Largefile[] {
  return changesets.flatMap((changeset) => {
    const sides =
      changeset.parents.length > 1 ? changeset.parents.map((parent) => changeset.changesSince(parent)) : [];
    const differing = sides.flatMap(({ modified, added }) => [...modified, ...added]);
    return largefilesIn(changeset, [...new Set([...changeset.files, ...differing])]);
  });
}

/** One for each hash. */
export function distinct(files: readonly Largefile[]): Largefile[] {
  const first = new Map<string, Largefile>();
  for (const file of files) if (!first.has(file.hash)) first.set(file.hash, file);
  return [...first.values()];
}
