// Notes a working copy's files just before a command changes them, so that no extra status is needed.
import {
  type Changeset,
  type Checkout,
  isHgError,
  type MetadataFiles,
  type Repository,
  type TrackedFile,
  toText,
} from "amalgam-hg";
import {
  type CheckoutChange,
  encode,
  firstParent,
  type Side,
  type Version,
  type WorkingView,
} from "../log/format.ts";
import { type EarlierFiles, isUntouched, noteCheckout } from "../log/operation.ts";

/** How many bytes of uncommitted files one step keeps. An undo leaves the files beyond that as they are. */
const MOST_CONTENTS = 64 << 20;

export function viewOf(
  metadata: MetadataFiles,
  parents: readonly string[],
  isUnfinished: boolean,
): WorkingView {
  // Read from the files, since most commands never load the bookmarks.
  const line = (name: string) => toText(metadata.read(name) ?? new Uint8Array()).trim();
  return {
    parents,
    branch: line("branch") || "default",
    bookmark: line("bookmarks.current") || undefined,
    topic: line("topic") || undefined,
    unfinished: isUnfinished || undefined,
  };
}

export function workingView(repo: Repository): WorkingView {
  return viewOf(repo.metadata, repo.workingCopy.parentIds, repo.unfinishedOperation() !== undefined);
}

export function isSameView(left: WorkingView, right: WorkingView): boolean {
  const key = ({ parents, branch, bookmark, topic, unfinished }: WorkingView) =>
    JSON.stringify([parents, branch, bookmark, topic, unfinished]);
  return key(left) === key(right);
}

export function sideOf({ parents, branch, bookmark, topic }: WorkingView): Side {
  return { parents, branch, bookmark, topic };
}

export function readMergeState({ metadata }: Repository): Side["mergeState"] {
  const names = metadata.list("merge").filter((name) => /^\w+$/.test(name));
  if (names.length === 0) return undefined;
  return names.map((name) => [name, encode(metadata.read(`merge/${name}`) ?? new Uint8Array())]);
}

export class WorkingNotes {
  private readonly earlier: EarlierFiles = { tree: undefined, files: new Map(), kept: new Set() };
  private readonly touched = new Set<string>();
  private tracking: readonly TrackedFile[] | undefined;
  private mergeState: Side["mergeState"];
  private lastTarget: string | undefined;
  private room = MOST_CONTENTS;

  constructor(
    private readonly repo: Repository,
    private readonly start: WorkingView,
  ) {}

  get hasTouchedFiles(): boolean {
    return this.touched.size > 0 || this.lastTarget !== undefined;
  }

  noteTracking(): void {
    this.tracking ??= this.repo.workingCopy.trackingChanges();
  }

  noteFile(path: string, isCommitted: boolean): void {
    const { earlier } = this;
    if (isUntouched(earlier, path)) {
      const { parent } = this.repo.workingCopy;
      const version = isCommitted ? { changeset: parent.id } : this.versionOnDisk(path, parent);
      if (version === undefined) {
        earlier.kept.add(path);
        return;
      }
      earlier.files.set(path, version);
      earlier.kept.delete(path);
    }
    this.touched.add(path);
  }

  noteCheckout({ target, isMerge, uncommitted, affected }: Checkout): void {
    const parent = this.repo.workingCopy.parent.id;
    if (this.earlier.tree === undefined) this.mergeState = readMergeState(this.repo);
    noteCheckout(this.earlier, parent, new Set(uncommitted));
    for (const path of affected) this.noteFile(path, false);
    this.lastTarget = isMerge ? parent : target.id;
  }

  changeUntil(end: WorkingView): CheckoutChange {
    const { earlier, tracking, mergeState, repo } = this;
    const parent = repo.find(firstParent(end)) ?? repo.nullChangeset;
    const files = new Map<string, Version>();
    // Nothing can be undone while an operation waits, and whatever ends it settles the files.
    for (const path of end.unfinished ? [] : this.touched) {
      const version = this.versionOnDisk(path, parent);
      if (version !== undefined) files.set(path, version);
      else earlier.kept.add(path);
    }
    return {
      before: { ...sideOf(this.start), tracking, mergeState, tree: earlier.tree, files: [...earlier.files] },
      after: {
        ...sideOf(end),
        tracking: tracking && repo.workingCopy.trackingChanges(),
        tree: this.lastTarget,
        files: [...files],
      },
      kept: [...earlier.kept],
    };
  }

  /** The notes that go on from where these end. */
  continuedFrom(end: WorkingView, { after }: CheckoutChange): WorkingNotes {
    const next = new WorkingNotes(this.repo, end);
    next.tracking = after.tracking;
    return next;
  }

  /** Undefined if there is no room for it. */
  private versionOnDisk(path: string, parent: Changeset): Version | undefined {
    const { workingCopy } = this.repo;
    let contents: Uint8Array | undefined;
    try {
      contents = workingCopy.canHold(path) ? workingCopy.read(path) : undefined;
    } catch (error) {
      // A file that is too large to read must not keep the user from reverting or removing it.
      if (isHgError(error, "storage")) return undefined;
      throw error;
    }
    if (!contents) return null;
    const [flag, committed] = [workingCopy.flag(path), parent.file(path)];
    if (committed?.flag === flag && Buffer.compare(committed.read(), contents) === 0)
      return { changeset: parent.id };
    if (contents.length > this.room) return undefined;
    this.room -= contents.length;
    return { contents: encode(contents), flag };
  }
}
