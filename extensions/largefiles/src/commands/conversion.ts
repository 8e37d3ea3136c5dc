// Copies a history into an empty repository, and gives files stand-ins or takes them away.
import {
  type Changeset,
  type FileVersion,
  HgError,
  type NewFile,
  type Repository,
  toBytes,
  toText,
} from "amalgam-hg";
import { hashOf, LocalStore, readChecked } from "../store/local-store.ts";
import { hashIn, PREFIX, standInFor } from "../store/stand-ins.ts";

/** Mercurial itself reads these from the history. */
const NEVER_LARGE = [".hgtags", ".hgignore", ".hgsigs", ".hgsub", ".hgsubstate", ".hgeol"];

export interface Conversion {
  /** What a path is called in the new history. The file is undefined if it is being removed. */
  nameOf(path: string, file: FileVersion | undefined): string;
  contentsOf(file: FileVersion, newName: string): Uint8Array;
  /** Whether hashes in messages follow their changesets. Mercurial does that in one direction only. */
  readonly updatesMessages?: boolean;
  /** Whether a merge lists the second parent's files that it lacks. That too differs, and counts for the hash. */
  readonly listsOthersRemovals?: boolean;
}

/** A file's first version decides for good. */
export function toLarge(target: Repository, isLarge: (path: string, size: number) => boolean): Conversion {
  const store = new LocalStore(target);
  const verdicts = new Map<string, boolean>();
  return {
    listsOthersRemovals: true,
    nameOf(path, file) {
      if (path.startsWith(PREFIX))
        throw new HgError("abort", `the source has largefiles already, such as ${path}`);
      if (file && !verdicts.has(path)) {
        const isCopyOfLarge = verdicts.get(file.copySource ?? path) === true;
        const mayBeLarge = file.flag !== "l" && !NEVER_LARGE.includes(path);
        if (isCopyOfLarge && file.flag === "l")
          throw new HgError("abort", `renamed/copied largefile ${path} becomes symlink`);
        verdicts.set(path, mayBeLarge && (isCopyOfLarge || isLarge(path, file.read().length)));
      }
      if (verdicts.get(path) && file?.flag === "l")
        throw new HgError("abort", `largefile ${path} becomes symlink`);
      return verdicts.get(path) ? PREFIX + path : path;
    },
    contentsOf(file, newName) {
      const contents = file.read();
      if (newName === file.path) return contents;
      const hash = hashOf([contents]);
      if (!store.findOwn(hash)) store.add(hash, [contents]);
      return standInFor(hash);
    },
  };
}

export function toNormal(source: Repository): Conversion {
  const store = new LocalStore(source);
  return {
    updatesMessages: true,
    nameOf: (path) => (path.startsWith(PREFIX) ? path.slice(PREFIX.length) : path),
    contentsOf(file, newName) {
      if (newName === file.path) return file.read();
      const hash = hashIn(file.read());
      const stored = store.find(hash);
      if (!stored)
        throw new HgError("abort", `missing largefile for '${file.path}' in ${file.introducedBy.id}`);
      return Buffer.concat([...readChecked(stored, hash)]);
    },
  };
}

function changedPaths(changeset: Changeset): string[] {
  const sides =
    changeset.parents.length > 1 ? changeset.parents.map((parent) => changeset.changesSince(parent)) : [];
  return [
    ...new Set([
      ...changeset.files,
      ...sides.flatMap(({ modified, added, removed }) => [...modified, ...added, ...removed]),
    ]),
  ];
}

function withNewTags(contents: Uint8Array, converted: ReadonlyMap<string, Changeset>): Uint8Array {
  return toBytes(toText(contents).replace(/^[0-9a-f]{40}(?= )/gm, (id) => converted.get(id)?.id ?? id));
}

function withNewHashes(
  source: Repository,
  message: string,
  converted: ReadonlyMap<string, Changeset>,
): string {
  return message.replace(
    /\b[0-9a-f]{12,40}\b/g,
    (prefix) => converted.get(source.find(prefix)?.id ?? "")?.id.slice(0, prefix.length) ?? prefix,
  );
}

export function convertHistory(source: Repository, target: Repository, conversion: Conversion): void {
  const changesets = source.revs("all()");
  const converted = new Map<string, Changeset>();
  const progress = source.ui.progress("converting revisions", {
    unit: "revisions",
    total: changesets.length,
  });
  for (const changeset of changesets) {
    progress.increment();
    const parents = changeset.parents.flatMap(({ id }) => converted.get(id) ?? []);
    const files = new Map<string, NewFile | null>();
    for (const path of changedPaths(changeset)) {
      const file = changeset.file(path);
      const name = conversion.nameOf(path, file);
      // A file that only got or lost its stand-in is removed under one name, and added under the other.
      if (!file) {
        const isListed = conversion.listsOthersRemovals || changeset.parents[0]?.file(path);
        if (isListed && !files.has(name)) files.set(name, null);
        continue;
      }
      const contents = conversion.contentsOf(file, name);
      const origin = file.copySource && conversion.nameOf(file.copySource, undefined);
      const keepsCopy = origin && origin.startsWith(PREFIX) === name.startsWith(PREFIX) && origin !== name;
      files.set(name, {
        contents: name === ".hgtags" ? withNewTags(contents, converted) : contents,
        flag: file.flag,
        copySource: keepsCopy ? origin : undefined,
      });
    }
    const { user, date, extra, phase } = changeset;
    const message = conversion.updatesMessages
      ? withNewHashes(source, changeset.message, converted)
      : changeset.message;
    const created = target.createChangeset({
      parents,
      files,
      user,
      date,
      message,
      extra,
      phase: phase === "secret" ? phase : "draft",
    });
    converted.set(changeset.id, created);
  }
  progress.done();
  for (const name of source.bookmarks.names()) {
    const moved = converted.get(source.bookmarks.get(name)?.id ?? "");
    if (moved) target.bookmarks.set(name, moved);
  }
}
