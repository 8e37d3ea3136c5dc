import { sortedText } from "@amalgam/base/bytes";
import { type NodeId, shortId } from "@amalgam/base/node-id";
import { intersect, type Matcher, matchAll } from "@amalgam/match/matcher";
import type { Manifest, ManifestEntry } from "@amalgam/store/manifest/manifest";
import type { Tree } from "./tree.ts";

/** Stands in a manifest for the id of an uncommitted file. */
export const UNCOMMITTED_ID: NodeId = "f".repeat(40);

/** How one tree differs from another. Each list is sorted. */
export interface Status {
  readonly modified: string[];
  readonly added: string[];
  readonly removed: string[];
  /** Tracked, but missing from the disk. */
  readonly deleted: string[];
  readonly unknown: string[];
  readonly ignored: string[];
  readonly clean: string[];
}

export interface StatusOptions {
  readonly matcher?: Matcher;
  /** These lists cost more, and are empty unless asked for. */
  readonly unknown?: boolean;
  readonly ignored?: boolean;
  readonly clean?: boolean;
  /** Lists as deleted the stand-ins whose real files could not be fetched. Otherwise those count as present. */
  readonly undelivered?: boolean;
  /** Told of each directory that is searched for untracked files. */
  readonly onDirectory?: (directory: string) => void;
}

export function emptyStatus(): Status {
  return { modified: [], added: [], removed: [], deleted: [], unknown: [], ignored: [], clean: [] };
}

export function sortStatus(status: Status): Status {
  return {
    modified: sortedText(status.modified),
    added: sortedText(status.added),
    removed: sortedText(status.removed),
    deleted: sortedText(status.deleted),
    unknown: sortedText(status.unknown),
    ignored: sortedText(status.ignored),
    clean: sortedText(status.clean),
  };
}

/** The modified, added and removed files, sorted. */
export function changedFiles(status: Pick<Status, "modified" | "added" | "removed">): string[] {
  return sortedText([...status.modified, ...status.added, ...status.removed]);
}

/** A parent's manifest with uncommitted changes applied. */
export function manifestWithChanges(
  parent: Manifest,
  changes: Status,
  flagOf: (path: string) => ManifestEntry["flag"],
): Manifest {
  const entries = new Map<string, ManifestEntry | undefined>();
  for (const path of [...changes.modified, ...changes.added])
    entries.set(path, { id: UNCOMMITTED_ID, flag: flagOf(path) });
  for (const path of [...changes.removed, ...changes.deleted])
    if (parent.find(path)) entries.set(path, undefined);
  return entries.size === 0 ? parent : parent.withChanges(entries);
}

/** What the matcher chooses among the files whose history the repository has. */
export function withinNarrowing({ store }: Tree["repo"], matcher: Matcher = matchAll()): Matcher {
  // The narrowing is asked first, since a fileset may read the file.
  return store.narrowing
    ? intersect(store.narrowing.matcher.withBadPathHandler(matcher.reportBadPath), matcher)
    : matcher;
}

function compareManifests(base: Tree, target: Tree, manifest: Manifest, options: StatusOptions): Status {
  const { matches } = withinNarrowing(base.repo, options.matcher);
  const status = emptyStatus();
  for (const [path, { before, after }] of base.manifest.diff(manifest)) {
    if (!matches(path)) continue;
    if (!before) status.added.push(path);
    else if (!after) status.removed.push(path);
    else {
      // Stored revisions with different ids count as different, even if their contents are the same.
      const isUncommitted = before.id === UNCOMMITTED_ID || after.id === UNCOMMITTED_ID;
      const isSame = isUncommitted && before.flag === after.flag && base.read(path).equals(target.read(path));
      if (!isSame) status.modified.push(path);
    }
  }
  if (!options.clean) return status;
  const changed = new Set([...status.modified, ...status.added]);
  return { ...status, clean: manifest.paths().filter((path) => !changed.has(path) && matches(path)) };
}

function workingCopyAgainst(base: Tree, options: StatusOptions): Status {
  const { workingCopy } = base.repo;
  if (base.id === workingCopy.parent1.id) return workingCopy.status(options);
  const given = options.matcher ?? matchAll();
  const matcher = given.withBadPathHandler((path, reason) => {
    if (!base.has(path) && !base.manifest.hasDirectory(path)) given.reportBadPath(path, reason);
  });
  const local = workingCopy.status({ ...options, matcher, clean: false });
  const manifest = manifestWithChanges(workingCopy.parent1.manifest, local, (path) => workingCopy.flag(path));
  const status = compareManifests(base, workingCopy, manifest, options);
  const deleted = new Set(local.deleted);
  return {
    ...status,
    removed: status.removed.filter((path) => !deleted.has(path)),
    deleted: local.deleted,
    unknown: local.unknown.filter((path) => !base.has(path)),
    ignored: local.ignored.filter((path) => !base.has(path)),
  };
}

/** What changed on the way from `base` to `target`. Either may be the working copy. */
export function statusBetween(base: Tree, target: Tree, options: StatusOptions = {}): Status {
  const workingCopy = base.repo.workingCopyInUse;
  if (target === workingCopy) return workingCopyAgainst(base, options);
  if (base !== workingCopy) return compareManifests(base, target, target.manifest, options);
  const { modified, added, removed, clean } = workingCopyAgainst(target, options);
  return { ...emptyStatus(), modified, added: removed, removed: added, clean };
}

/** The sorted paths of a manifest that the matcher chooses. Names that match nothing go unreported. */
export function matchingPaths(manifest: Manifest, matcher: Matcher): string[] {
  if (matcher.isAlways) return manifest.paths();
  const namesOnlyFiles =
    matcher.isExact || (matcher.isPrefix && matcher.files.every((path) => manifest.find(path)));
  if (namesOnlyFiles) return sortedText(new Set(matcher.files)).filter((path) => manifest.find(path));
  const [only] = matcher.files;
  const part = matcher.files.length === 1 && !manifest.has(only) ? manifest.under(only) : manifest;
  return part.paths().filter(matcher.matches);
}

/**
 * The sorted files of a tree that the matcher chooses. It hears of names that match nothing. In the working
 * copy these include unknown files, and removed and missing ones.
 */
export function walkTree(tree: Tree, matcher: Matcher): string[] {
  if (tree === tree.repo.workingCopyInUse) return tree.repo.workingCopy.walk(matcher);
  const { manifest } = tree;
  for (const path of sortedText(new Set(matcher.files))) {
    if (path === "" || manifest.find(path) || manifest.hasDirectory(path)) continue;
    matcher.reportBadPath(path, `no such file in rev ${shortId(tree.id)}`);
  }
  return matchingPaths(manifest, withinNarrowing(tree.repo, matcher));
}
