// Takes a working copy from one side of an operation to the other, and carries along what has been done since.
import {
  type Changeset,
  type FileFlag,
  HgError,
  type Repository,
  type Restoration,
  type TrackedFile,
} from "amalgam-hg";
import { type CheckoutChange, decode, firstParent, type Side, type Version } from "../log/format.ts";
import { readMergeState } from "../observing/working-notes.ts";
import { carryTracking, derivedTracking, withAddedAndRemoved } from "./tracking.ts";

interface File {
  readonly contents: Uint8Array;
  readonly flag: FileFlag;
}

export interface CheckoutPlan {
  readonly restoration: Restoration;
  /** The same change, with what has been learnt for going back again. */
  readonly restated: CheckoutChange;
}

function isSame(left: File | undefined, right: File | undefined): boolean {
  if (!left || !right) return left === right;
  return left.flag === right.flag && Buffer.compare(left.contents, right.contents) === 0;
}

function differing(base: Changeset, other: Changeset): string[] {
  const { modified, added, removed } = other.changesSince(base);
  return [...modified, ...added, ...removed];
}

class Planner {
  readonly writes = new Map<string, File | Changeset | null>();
  /** Files that are the way they are to be, without the operation's record saying so. */
  readonly settled: string[] = [];
  readonly conflicts: string[] = [];
  readonly uncommitted: ReadonlySet<string>;
  private readonly parent: Changeset;
  private readonly changesets = new Map<string, Changeset | undefined>();

  constructor(
    private readonly repo: Repository,
    private readonly isResumed: boolean,
  ) {
    const { modified, added, removed, deleted } = repo.workingCopy.status();
    this.uncommitted = new Set([...modified, ...added, ...removed, ...deleted]);
    this.parent = repo.workingCopy.parent;
  }

  /** One that was only ever temporary gives way to the side's parent. */
  changeset(id: string | undefined, side: Side): Changeset {
    if (id && !this.changesets.has(id)) this.changesets.set(id, this.repo.find(id));
    return (id && this.changesets.get(id)) || this.repo.find(firstParent(side)) || this.repo.nullChangeset;
  }

  resolve(version: Version, side: Side): File | Changeset | null {
    if (!version) return null;
    if ("changeset" in version) return this.changeset(version.changeset, side);
    return { contents: decode(version.contents), flag: version.flag };
  }

  plan(path: string, was: File | Changeset | null, wanted: File | Changeset | null): void {
    const { parent } = this;
    if (was && "id" in was && was.id === parent.id && !this.uncommitted.has(path) && parent.file(path)) {
      if (!wanted || !("id" in wanted) || wanted.id !== parent.id) this.writes.set(path, wanted);
      return;
    }
    const [onDisk, expected, target] = [this.onDisk(path), this.read(path, was), this.read(path, wanted)];
    if (isSame(expected, target)) return;
    if (isSame(onDisk, target)) this.settled.push(path);
    else if (!onDisk || isSame(onDisk, expected) || this.isCutShort(onDisk, target))
      this.writes.set(path, wanted);
    else this.conflicts.push(path);
  }

  isSameIn(path: string, left: File | Changeset | null, right: File | Changeset | null): boolean {
    return isSame(this.read(path, left), this.read(path, right));
  }

  isOnDisk(path: string, changeset: Changeset): boolean {
    return isSame(this.onDisk(path), this.read(path, changeset));
  }

  private isCutShort(onDisk: File, target: File | undefined): boolean {
    const start = target?.contents.subarray(0, onDisk.contents.length);
    return this.isResumed && start !== undefined && Buffer.compare(start, onDisk.contents) === 0;
  }

  private onDisk(path: string): File | undefined {
    const { workingCopy } = this.repo;
    const contents = workingCopy.canHold(path) ? workingCopy.read(path) : undefined;
    return contents && { contents, flag: workingCopy.flag(path) };
  }

  private read(path: string, source: File | Changeset | null): File | undefined {
    if (!source || !("id" in source)) return source ?? undefined;
    const file = source.file(path);
    return file && { contents: file.read(), flag: file.flag };
  }
}

function refuseConflicts(
  repo: Repository,
  paths: readonly string[],
  isTracked: (path: string) => boolean,
): never {
  const untracked = paths.filter((path) => !isTracked(path));
  if (untracked.length < paths.length)
    throw new HgError("state", "conflicting changes", {
      hint: "commit or update --clean to discard changes",
    });
  for (const path of untracked.sort()) repo.ui.warn(`${path}: untracked file differs\n`);
  throw new HgError("abort", "untracked files in working directory differ from files in requested revision");
}

export interface CheckoutOptions {
  readonly isResumed: boolean;
  /** Every file that differs between the parents was uncommitted on the side that is left. */
  readonly isAllPending: boolean;
  /** It is an undo that removes the working copy's parent. */
  readonly takesCommitBack: boolean;
}

/** Throws if an edit or an untracked file is in the way. The changesets of both sides must be in the repository. */
export function planCheckout(
  repo: Repository,
  change: CheckoutChange,
  { isResumed, isAllPending, takesCommitBack }: CheckoutOptions,
): CheckoutPlan {
  const { before: from, after: to } = change;
  const planner = new Planner(repo, isResumed);
  const { parent, branch } = repo.workingCopy;
  const target = planner.changeset(undefined, to);
  const trees = from.tree && to.tree && [planner.changeset(from.tree, from), planner.changeset(to.tree, to)];
  const between = differing(parent, target);
  const [fromFiles, toFiles, kept] = [new Map(from.files), new Map(to.files), new Set(change.kept)];
  const areParents = trees && trees[0].id === parent.id && trees[1].id === target.id;
  const checkedOut = !trees ? [] : areParents ? between : differing(trees[0], trees[1]);
  const versionIn = (side: Side, files: ReadonlyMap<string, Version>, path: string) => {
    const version = files.get(path);
    return version === undefined ? planner.changeset(side.tree, side) : planner.resolve(version, side);
  };
  const changed = new Set(checkedOut.filter((path) => !kept.has(path)));
  for (const path of new Set([...fromFiles.keys(), ...toFiles.keys()])) {
    if (changed.has(path) || kept.has(path)) continue;
    // A file that was only written again, as a commit does with `.hgsubstate`, is like any that was left alone.
    if (!planner.isSameIn(path, versionIn(from, fromFiles, path), versionIn(to, toFiles, path)))
      changed.add(path);
  }
  for (const path of changed)
    planner.plan(path, versionIn(from, fromFiles, path), versionIn(to, toFiles, path));

  // Changes that have been shelved or reverted since must not come out as their reverse.
  const staying = between.filter((path) => !changed.has(path));
  const hadOwnChanges = new Set(to.tracking?.map(({ path }) => path));
  const isPending = (path: string) => isAllPending && !trees && !hadOwnChanges.has(path);
  const pending = new Set(from.pending ?? staying.filter(isPending));
  const wasTracked = from.pending
    ? undefined
    : from.tracking && new Set(from.tracking.map(({ path }) => path));
  // `strip --keep` leaves a file that the stripped changesets added where it is: untracked, and with any edits.
  const isLeftWithEdits = (path: string) =>
    wasTracked?.has(path) === false &&
    !parent.file(path) &&
    ![parent, target].some((side) => planner.isOnDisk(path, side));
  const withdrawn = staying.filter(
    (path) => pending.has(path) && !planner.uncommitted.has(path) && !isLeftWithEdits(path),
  );
  for (const path of withdrawn) planner.plan(path, parent, target);

  const current = repo.workingCopy.trackingChanges();
  const isGuessed = !from.tracking || !to.tracking;
  const guessedKept = new Set(isGuessed && trees && !isResumed ? planner.settled : []);
  const guess = (): [readonly TrackedFile[], readonly TrackedFile[]] =>
    trees
      ? [from.tracking ?? current.filter(({ path }) => guessedKept.has(path)), to.tracking ?? []]
      : [current, derivedTracking(repo, current, target, between)];
  const [fromTracking, recorded] = from.tracking && to.tracking ? [from.tracking, to.tracking] : guess();
  const stillPending = new Set(fromTracking.map(({ path }) => path));
  const taken = takesCommitBack ? staying.filter((path) => !stillPending.has(path)) : [];
  const toTracking = withAddedAndRemoved(repo, recorded, target, taken);
  const { tracking, isTracked, retracked } = carryTracking(
    { parent, target, current },
    { from: fromTracking, to: toTracking, withdrawn: new Set(withdrawn) },
  );
  const conflicts = [...planner.conflicts, ...retracked.filter((path) => planner.writes.has(path))];
  if (conflicts.length > 0)
    refuseConflicts(repo, conflicts, (path) => isTracked(path) || !!parent.file(path));

  const isNestedAhead = () =>
    target.id !== parent.id && repo.workingCopy.nested().some(({ isChanged }) => isChanged);
  const restoration = {
    parents: to.parents.map((id) => planner.changeset(id, to)),
    branch: branch === (from.branch ?? branch) ? (to.branch ?? target.branch) : branch,
    tracking,
    files: planner.writes,
    // A commit, which writes no other file than `.hgsubstate`, only recorded where they were.
    keepsNested: !trees && changed.size === 1 && (takesCommitBack || isNestedAhead()),
  };
  // What a commit or an amend took in is uncommitted again, also in a file that has been edited since.
  const tookChangesIn = target.isAncestorOf(parent) || parent.extra.amend_source === target.id;
  const wasCommitted = (path: string) =>
    !planner.uncommitted.has(path) || (takesCommitBack && tookChangesIn && !planner.isOnDisk(path, target));
  const committed = staying.filter((path) => wasCommitted(path) && !pending.has(path));
  const restated = {
    before: {
      ...from,
      branch: from.branch ?? branch,
      tracking: fromTracking,
      mergeState: readMergeState(repo),
    },
    after: { ...to, tracking: toTracking, pending: committed },
    kept: [...kept, ...guessedKept],
  };
  return { restoration, restated };
}
