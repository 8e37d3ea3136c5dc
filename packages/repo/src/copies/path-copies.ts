import { sortedText } from "@amalgam/base/bytes";
import { parseBoolean } from "@amalgam/config/values";
import { commonAncestor } from "../history/ancestors.ts";
import { Changeset } from "../history/changeset.ts";
import type { Tree } from "../history/tree.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import { type FileRevision, lineage, wasEverCopied } from "./lineage.ts";

/** The source of each copy, by the path of the copy. A rename is a copy whose source is gone. */
export type Copies = Map<string, string>;

/** An uncommitted tree that can list its copies, which saves comparing it with its parent. */
interface ListsCopies {
  copies(): ReadonlyMap<string, string>;
}

/** A matcher has this shape. */
export interface PathFilter {
  matches(path: string): boolean;
}

const LONGEST_KEPT_LINEAGE = 8;
const EVERY_PATH: PathFilter = { matches: () => true };

/** The changeset itself, or the one that an uncommitted tree started from. */
export function committedBase(tree: Tree): Changeset {
  return tree instanceof Changeset ? tree : tree.parents[0];
}

export function tracesCopies(repo: RepositoryStorage): boolean {
  return parseBoolean(repo.config.string("experimental", "copytrace", "on")) !== false;
}

function uncommittedCopies(tree: Tree & Partial<ListsCopies>, filter: PathFilter): Copies {
  if (tree instanceof Changeset) return new Map();
  const { workingCopyInUse } = tree.repo;
  const listed = tree === workingCopyInUse ? workingCopyInUse.dirstate.copies : tree.copies?.();
  const copies: Copies = new Map();
  for (const path of (listed ?? tree.parents[0].manifest.diff(tree.manifest)).keys()) {
    const source = filter.matches(path) && tree.has(path) ? tree.copySource(path) : undefined;
    if (source !== undefined) copies.set(path, source);
  }
  return copies;
}

/** The copies of two steps, one after the other, as those of a single step. */
function chain(first: Copies, second: Copies): Copies {
  const chained = new Map(first);
  for (const [path, source] of second) chained.set(path, first.get(source) ?? source);
  return chained;
}

/** The renames that lead back from `tree`. Of several copies of one file, the last by name counts. */
function reverseRenames(copies: Copies, tree: Tree, filter: PathFilter): Copies {
  const reversed: Copies = new Map();
  for (const path of sortedText(copies.keys())) {
    const source = copies.get(path);
    if (source !== undefined && filter.matches(source) && !tree.has(source)) reversed.set(source, path);
  }
  return reversed;
}

/** The copies that make sense between two trees. */
export function validCopies(copies: Copies, from: Tree, to: Tree): Copies {
  return new Map([...copies].filter(([path, source]) => path !== source && from.has(source) && to.has(path)));
}

/**
 * Finds copies between trees. Asked about a child of a changeset that it has already seen, it looks only at
 * the files that the child changes, so one tracer should serve a whole series of merges.
 */
export class CopyTracer {
  private readonly candidatesByRange = new Map<string, readonly string[]>();

  /** For a changeset that has the paths of another, that one. */
  private readonly twins = new Map<string, Changeset>();

  /** The earlier revisions of a file revision as far as a trace has needed them, where those are few. */
  private readonly lineages = new Map<string, readonly FileRevision[]>();
  /** A child that has been asked about, by its parent, for a series that runs backwards. */
  private readonly children = new Map<string, Changeset>();

  private forkPoint: Changeset | undefined;

  /** The last two changesets that were found to lie on different lines from `forkPoint`. */
  private apart: readonly [Changeset, Changeset] | undefined;

  constructor(private readonly repo: RepositoryStorage) {}

  between(from: Tree, to: Tree, filter = EVERY_PATH): Copies {
    const isNull = (tree: Tree) => tree instanceof Changeset && tree.isNull;
    if (from === to || isNull(from) || isNull(to)) return new Map();
    const isFromCommitted = from instanceof Changeset;
    if (isFromCommitted && from.id === committedBase(to).id) return uncommittedCopies(to, filter);
    const ancestor = this.ancestorOf(committedBase(from), committedBase(to));
    if (ancestor.id === from.id) return validCopies(this.forward(ancestor, to, filter), from, to);
    if (ancestor.id === to.id && !tracesCopies(this.repo)) return new Map();
    const undone = this.forward(ancestor, from, EVERY_PATH);
    const made = this.forward(ancestor, to, filter, ancestor.isNull ? undefined : from);
    for (const [path, source] of made)
      if (undone.get(path) === source && undone.delete(path)) made.delete(path);
    return validCopies(chain(reverseRenames(undone, from, filter), made), from, to);
  }

  /** Says that a new changeset has the same paths as one that the series has led to, as after a fold. */
  noteSamePaths(changeset: Changeset, twin: Changeset): void {
    if (changeset.id !== twin.id) this.twins.set(changeset.id, twin);
  }

  /** Two lines that have parted stay so when each grows by a changeset, the first goes back one, or the second's tip is redone. */
  private staysApart(first: Changeset, second: Changeset): boolean {
    if (!this.apart || first.id === second.id) return false;
    const [left, right] = this.apart;
    const follows = (next: Changeset, last: Changeset) =>
      next.id === last.id || (!next.isMerge && next.parent1.id === last.id);
    const isSibling =
      second.rev > first.rev && !second.isMerge && !right.isMerge && second.parent1.id === right.parent1.id;
    return (follows(first, left) || follows(left, first)) && (follows(second, right) || isSibling);
  }

  /** A series keeps meeting the same fork point, whose manifest is then read only once. */
  private ancestorOf(first: Changeset, second: Changeset): Changeset {
    const isKnown = this.staysApart(first, second) || this.staysApart(second, first);
    const ancestor = (isKnown && this.forkPoint) || commonAncestor(second, first);
    if (ancestor.id !== first.id && ancestor.id !== second.id) this.apart = [first, second];
    const known = [first, second, this.forkPoint].find((changeset) => changeset?.id === ancestor.id);
    if (!known) this.forkPoint = ancestor;
    return known ?? ancestor;
  }

  /** @param alsoFrom Another tree in which a file's history may end. */
  private forward(ancestor: Changeset, to: Tree, filter: PathFilter, alsoFrom?: Tree): Copies {
    const changeset = committedBase(to);
    const copies: Copies = new Map();
    const origins = alsoFrom ? [ancestor, alsoFrom] : [ancestor];
    for (const path of this.candidates(ancestor, changeset)) {
      const source = filter.matches(path) ? this.trace(changeset, path, origins) : undefined;
      if (source !== undefined) copies.set(path, source);
    }
    return chain(copies, uncommittedCopies(to, filter));
  }

  private trace(changeset: Changeset, path: string, origins: readonly Tree[]): string | undefined {
    const id = changeset.fileId(path);
    if (id === undefined) return undefined;
    const isOrigin = (revision: FileRevision) =>
      origins.some((tree) => tree.manifest.find(revision.path)?.id === revision.id);
    const known = this.lineages.get(id + path)?.find(isOrigin);
    if (known) return known.path;
    const revisions = lineage(this.repo, { path, id });
    const passed: FileRevision[] = [];
    revisions.next();
    for (const revision of revisions) {
      if (passed.length < LONGEST_KEPT_LINEAGE) passed.push(revision);
      if (!isOrigin(revision)) continue;
      this.lineages.set(id + path, passed);
      return revision.path;
    }
    return undefined;
  }

  /** The sorted paths that `changeset` has and `ancestor` lacks, less those that cannot be copies. */
  private candidates(ancestor: Changeset, changeset: Changeset): readonly string[] {
    const known = (descendant: Changeset) =>
      descendant.id === ancestor.id ? [] : this.candidatesByRange.get(ancestor.id + descendant.id);
    const remembered = known(changeset);
    if (remembered) return remembered;
    const twin = this.twins.get(changeset.id) ?? changeset;
    const fromParent = twin.isMerge ? undefined : known(twin.parent1);
    const child = fromParent ? undefined : this.children.get(changeset.id);
    const [like, inherited] = child ? [child, known(child)] : [twin, fromParent];
    if (!fromParent && !changeset.isMerge) this.children.set(changeset.parent1.id, changeset);
    const changed = inherited ? like.files : [...ancestor.manifest.diff(changeset.manifest).keys()];
    const tracesAll = this.repo.config.boolean("devel", "copy-tracing.trace-all-files");
    const copied = changed.filter(
      (path) => (tracesAll || !ancestor.has(path)) && changeset.has(path) && wasEverCopied(this.repo, path),
    );
    const candidates = copied.length > 0 ? sortedText(new Set([...(inherited ?? []), ...copied])) : inherited;
    this.candidatesByRange.set(ancestor.id + changeset.id, candidates ?? []);
    return candidates ?? [];
  }
}

/** The files of `to` that are copies of files of `from`. The trees may be in any relation to each other. */
export function pathCopies(from: Tree, to: Tree, filter?: PathFilter): Copies {
  return new CopyTracer(from.repo).between(from, to, filter);
}
