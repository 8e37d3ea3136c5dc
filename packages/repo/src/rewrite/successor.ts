// The successor that `replace` writes: the old changeset's changes and description, with some of them altered.

import { HgError } from "@amalgam/base/errors";
import { pathCopies } from "../copies/path-copies.ts";
import type { Changeset } from "../history/changeset.ts";
import type { FileChange, NewChangeset } from "../history/new-changeset.ts";
import { subbranchExtra, subbranchOf } from "../history/subbranches.ts";
import { isSameFile } from "./combine.ts";
import type { Description } from "./types.ts";

/** Where a graft came from stays true whatever happens to it. */
const KEPT_EXTRAS = ["source", "intermediate-source"];

export interface Alterations extends Partial<Description> {
  readonly parents?: readonly Changeset[];
  /** Whole files in the place of the old changeset's. Undefined removes one. */
  readonly files?: ReadonlyMap<string, FileChange | undefined>;
  /** Keeps all of the old changeset's files, and not only its changes, whatever the new parents have. */
  readonly snapshot?: boolean;
}

/** The extras of a changeset that every rewrite carries over. */
export function keptExtrasOf(changeset: Changeset): Record<string, string> {
  const { repo, extra } = changeset;
  const names = repo.hooks.keptExtras.call(KEPT_EXTRAS);
  const kept = Object.entries(extra).filter(([name]) => names.includes(name));
  return { ...Object.fromEntries(kept), ...subbranchExtra(repo, subbranchOf(changeset)) };
}

/** Files are carried over whole, which would undo what a new parent has changed in one of them. */
function refuseOverwriting(old: Changeset, parents: readonly Changeset[], paths: readonly string[]): void {
  for (const [side, former] of [old.parent1, old.parent2].entries()) {
    const parent = parents[side];
    if (!parent || parent.manifestId === former.manifestId) continue;
    const suspects = side === 0 ? paths : [...former.manifest.diff(parent.manifest).keys()];
    const clash = suspects.find((path) => !isSameFile(path, former, parent));
    if (clash === undefined) continue;
    throw new HgError(
      "input",
      `cannot move ${old.shortId} onto ${parent.shortId} without merging '${clash}'`,
    );
  }
}

type Files = Map<string, FileChange | undefined>;

function fileOf(old: Changeset, path: string, copySource: string | undefined): FileChange | undefined {
  return old.has(path)
    ? { read: () => old.read(path), flag: old.flag(path), source: old, copySource }
    : undefined;
}

/** What turns the new first parent into the old changeset, with the copies that were made since the former one. */
function snapshotOf(old: Changeset, [parent]: readonly Changeset[], altered: NewChangeset["files"]): Files {
  const copies = new Map([...pathCopies(old.parent1, old)].filter(([, source]) => parent?.has(source)));
  const differing = parent ? parent.manifest.diff(old.manifest).keys() : old.manifest.paths();
  const files: Files = new Map();
  for (const path of [...differing, ...copies.keys()]) files.set(path, fileOf(old, path, copies.get(path)));
  return new Map([...files, ...altered]);
}

function changesOf(old: Changeset, parents: readonly Changeset[], altered: NewChangeset["files"]): Files {
  const ownPaths =
    old.isMerge || old.repo.store.narrowing
      ? [...old.files, ...old.parent1.manifest.diff(old.manifest).keys()]
      : old.files;
  const carried = ownPaths.filter((path) => !altered.has(path));
  refuseOverwriting(old, parents, carried);
  const files = new Map(altered);
  for (const path of carried) files.set(path, fileOf(old, path, old.copySource(path)));
  return files;
}

export function planSuccessor(
  old: Changeset,
  parents: readonly Changeset[],
  { files: altered = new Map(), extra, snapshot, ...description }: Alterations,
): NewChangeset {
  const files = (snapshot ? snapshotOf : changesOf)(old, parents, altered);
  const treesOf = (changesets: readonly Changeset[]) => `${changesets.map((each) => each.manifestId)}`;
  const closing: Record<string, string> = old.closesBranch ? { close: old.extra.close } : {};
  return {
    parents,
    files,
    sameFilesAs: altered.size === 0 && treesOf(parents) === treesOf(old.parents) ? old : undefined,
    message: description.message ?? old.message,
    user: description.user ?? old.user,
    date: description.date ?? old.date,
    phase: description.phase ?? old.phase,
    extra: { branch: old.branch, ...closing, ...keptExtrasOf(old), ...extra },
  };
}
