// The history of single files, through copies and renames.
import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_REV, shortId, WORKING_REV } from "@amalgam/base/node-id";
import type { Filelog } from "@amalgam/store/filelog";
import { isAncestor } from "@amalgam/store/revlog/graph";
import type { History } from "../history/history.ts";
import type { Tree } from "../history/tree.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";

/** Tells whether a changeset is part of the history that is being followed. */
export type AncestryTest = (rev: number) => boolean;

/** One version of a file, with the changeset that introduced it in the history being followed. */
export interface FileRevision {
  readonly repo: History;
  readonly path: string;
  /** `WORKING_REV` for an uncommitted version. */
  readonly rev: number;
  /** The revision in the filelog, or `WORKING_REV`. */
  readonly fileRev: number;
  contents(): Buffer;
  /** The versions that this one was made from. The source of a copy comes first. */
  parents(ancestry?: AncestryTest): FileRevision[];
}

/** The newest ancestor of `start`, from `lowest` up, that passes the test. */
function findAncestor(
  repo: RepositoryStorage,
  start: number,
  lowest: number,
  test: AncestryTest,
): number | undefined {
  const { changelog } = repo;
  const reached = new Set([start]);
  for (let rev = start; rev >= lowest; rev--) {
    if (!reached.delete(rev)) continue;
    if (test(rev)) return rev;
    reached.add(changelog.parent1(rev)).add(changelog.parent2(rev));
  }
  return undefined;
}

/**
 * A filelog links each version to the first changeset that had it, which may be on another branch if the
 * same change was made twice. This gives the changeset that introduced it among the ancestors of `seenFrom`.
 */
function introducingRev(file: StoredFileRevision, seenFrom: number, ancestry?: AncestryTest): number {
  const { repo, path } = file;
  const linkRev = file.filelog.linkRev(file.fileRev);
  if (
    linkRev === seenFrom ||
    (ancestry ? ancestry(linkRev) : isAncestor(repo.changelog, linkRev, seenFrom))
  ) {
    return linkRev;
  }
  const id = file.filelog.id(file.fileRev);
  const introduces = (rev: number) => {
    const changeset = repo.changeset(rev);
    return changeset.files.includes(path) && changeset.fileId(path) === id;
  };
  return findAncestor(repo, seenFrom, linkRev, introduces) ?? linkRev;
}

class StoredFileRevision implements FileRevision {
  readonly rev: number;

  /** @param seenFrom A changeset that descends from this version. Without one the filelog's link is trusted. */
  constructor(
    readonly repo: History,
    readonly path: string,
    readonly filelog: Filelog,
    readonly fileRev: number,
    seenFrom?: number,
    ancestry?: AncestryTest,
  ) {
    this.rev = seenFrom === undefined ? filelog.linkRev(fileRev) : introducingRev(this, seenFrom, ancestry);
  }

  contents(): Buffer {
    return this.filelog.contents(this.fileRev);
  }

  parents(ancestry?: AncestryTest): FileRevision[] {
    const { repo, path, filelog, fileRev, rev } = this;
    const parents: FileRevision[] = [filelog.parent1(fileRev), filelog.parent2(fileRev)]
      .filter((parent) => parent !== NULL_REV)
      .map((parent) => new StoredFileRevision(repo, path, filelog, parent, rev, ancestry));
    const copy = filelog.copySource(fileRev);
    return copy && repo.store.hasHistoryOf(copy.path)
      ? [storedVersion(repo, copy.path, copy.id, rev, ancestry), ...parents]
      : parents;
  }
}

function storedVersion(repo: History, path: string, id: NodeId, seenFrom: number, ancestry?: AncestryTest) {
  const filelog = repo.store.filelog(path);
  return new StoredFileRevision(repo, path, filelog, filelog.rev(id), seenFrom, ancestry);
}

function uncommittedVersion(tree: Tree, path: string): FileRevision {
  return {
    repo: tree.repo,
    path,
    rev: WORKING_REV,
    fileRev: WORKING_REV,
    contents: () => tree.read(path),
    parents: () =>
      tree.parents.flatMap((parent, index) => {
        const source = index === 0 ? (tree.copySource(path) ?? path) : path;
        return parent.has(source) ? [fileRevisionIn(parent, source)] : [];
      }),
  };
}

/** The version of a file that a tree has. Any file of an uncommitted tree counts as a new version. */
export function fileRevisionIn(tree: Tree, path: string): FileRevision {
  if (tree.rev === WORKING_REV) return uncommittedVersion(tree, path);
  const entry = tree.manifest.find(path);
  if (!entry) throw new HgError("abort", `${path}@${shortId(tree.id)}: not found in manifest`);
  return storedVersion(tree.repo, path, entry.id, tree.rev);
}

/** A version by its place in the filelog, with the changeset that the filelog links it to. */
export function linkedFileRevision(repo: History, path: string, fileRev: number): FileRevision {
  return new StoredFileRevision(repo, path, repo.store.filelog(path), fileRev);
}

/** Versions that wait their turn, newest first. Each is held once, with a value of the caller's. */
export class FileRevisionQueue<Value> {
  private readonly waiting: [FileRevision, Value][] = [];

  /** Adds a version, or changes its value if it is already waiting. */
  set(file: FileRevision, value: Value): void {
    const { waiting } = this;
    let at = waiting.length;
    for (; at > 0 && waiting[at - 1][0].rev >= file.rev; at--) {
      const [other] = waiting[at - 1];
      if (other.rev !== file.rev || other.path !== file.path || other.fileRev !== file.fileRev) continue;
      waiting[at - 1] = [file, value];
      return;
    }
    waiting.splice(at, 0, [file, value]);
  }

  get nextRev(): number | undefined {
    return this.waiting.at(-1)?.[0].rev;
  }

  take(): [FileRevision, Value] | undefined {
    return this.waiting.pop();
  }
}

/** The changesets that made these versions and all that they come from, newest first, each with its versions. */
export function* fileAncestors(
  starts: Iterable<FileRevision>,
  { firstParentOnly = false } = {},
): Iterable<{ rev: number; files: FileRevision[] }> {
  const queue = new FileRevisionQueue<undefined>();
  for (const start of starts) queue.set(start, undefined);
  let files: FileRevision[] = [];
  for (let next = queue.take(); next; next = queue.take()) {
    const [file] = next;
    files.push(file);
    if (queue.nextRev === file.rev) continue;
    yield { rev: file.rev, files };
    for (const child of files) {
      for (const parent of child.parents().slice(0, firstParentOnly ? 1 : undefined))
        queue.set(parent, undefined);
    }
    files = [];
  }
}
