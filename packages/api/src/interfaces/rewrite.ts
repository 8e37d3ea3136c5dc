import type { Changeset, CommitDate } from "./changeset.ts";
import type { CommitOptions, NewChangeset } from "./commit.ts";
import type { AppliedPatch } from "./patches.ts";

export interface RewriteOptions {
  /** Names transactions, backups and obsolescence markers. */
  readonly operation: string;
  /**
   * The file under `.hg` from which the operation can go on. It is saved together with the changesets written
   * so far whenever those become permanent, and removed when the rewrite ends without an error.
   */
  readonly state?: {
    readonly file: string;
    /** Binary contents go through `toText`. */
    contents(): string;
  };
  /** Uses one transaction even when the work goes through the working copy. */
  readonly singleTransaction?: boolean;
  /** Any error rolls back what is not permanent yet, for work that has no `--continue`. Markers join its transaction. */
  readonly atomic?: boolean;
  /** Works in the real working copy throughout, for steps that run a program which may look there. `dryRun`, `inMemory` and `allowDirty` overrule it. */
  readonly onDisk?: boolean;
  /** Stays in memory, runs no editor or `[hooks]`, and rolls back. A merge that needs a person is reported as a conflict. */
  readonly dryRun?: boolean;
  /** Only adds changesets, and leaves the working copy alone. A merge that needs a person gives conflicts. Errors roll back. */
  readonly inMemory?: boolean;
  /** The working copy may hold changes. If it turns out to be needed, the rewrite is then rolled back. */
  readonly allowDirty?: boolean;
  /** The merge tool, as `--tool` names it. */
  readonly tool?: string;
}

export interface MergeOptions {
  /** What the changes are measured from. The source's first parent by default. */
  readonly base?: Changeset;
  /** Names for the two sides and the base in conflict markers. */
  readonly labels: readonly [local: string, other: string, base: string];
  /** Makes the next commit a merge with this changeset. */
  readonly secondParent?: Changeset;
  /** Copies are carried over from this changeset to the source. The source's first parent by default. */
  readonly copyBase?: Changeset;
  /** Called with the in-memory attempt's messages, before the merge is done again in the working copy. */
  onFallback?(messages: string): void;
}

export interface RewriteCommitOptions extends CommitOptions {
  /** Overrides the second parent that the last merge left. `null` removes it. */
  readonly secondParent?: Changeset | null;
  /** Commits the files, as they are by now, on this changeset instead. */
  readonly parent?: Changeset;
}

export interface CombineOptions extends Omit<CommitOptions, "allowEmpty"> {
  /** In the place of those of the first changeset. */
  readonly parents?: readonly Changeset[];
}

/** What obsolescence markers say besides the hashes, and where bookmarks go. */
export interface SupersedeOptions extends Pick<RewriteOutcome, "note" | "bookmarkMoves"> {
  /** In stored form. The configured user by default. */
  readonly user?: string;
  readonly date?: CommitDate;
  /** As `Marker.flags`. */
  readonly flags?: number;
}

/**
 * How a successor differs from the changeset that it replaces. `extra` adds to the extras that are kept, `files`
 * stand in for the changeset's own, and the `parents` are by default its own, or what has replaced those.
 */
export type Alterations = Partial<NewChangeset> & {
  /** Keeps all of the old changeset's files, and not only its changes, whatever the new parents have. */
  readonly snapshot?: boolean;
};

/** Old changesets and what stands for them now. No successors means that they were dropped. */
export interface Replacement {
  readonly old: readonly Changeset[];
  readonly successors: readonly Changeset[];
}

export interface RewriteOutcome {
  readonly replacements: readonly Replacement[];
  /** Where bookmarks go, by old hash. Those not listed follow the successor, or else a surviving ancestor. */
  readonly bookmarkMoves?: ReadonlyMap<string, Changeset>;
  /** Those of the old changesets that the rewrite itself made on the way. `afterRewrite` does not mention them. */
  readonly temporary?: readonly Changeset[];
  /** Goes into the obsolescence markers. */
  readonly note?: string;
  /** Whether a strip keeps a backup bundle. `rewrite.backup-bundle` by default. */
  readonly backup?: boolean;
  /** Strips the old changesets even where markers would hide them, for those whose hashes may come back. */
  readonly strip?: boolean;
  /** The working copy follows by changing its parent alone, so that what differs is left uncommitted. */
  readonly keepFiles?: boolean;
  /** Where markers are made, the working copy stays on its changeset, although that becomes obsolete. */
  readonly keepCheckout?: boolean;
  /** Leaves in place, with a warning, the old changesets that others descend from, instead of refusing. */
  readonly spareAncestors?: boolean;
}

/**
 * A working copy that exists in memory for as long as nobody has to see it. It starts as the real one. When
 * the rewrite ends, or stops with an error, the real one is made to match.
 */
export interface Rewrite {
  /** The changeset that the next commit would be a child of. */
  readonly parent: Changeset;
  /** Moves to a changeset. There must be no uncommitted merges. */
  checkout(changeset: Changeset): void;
  /** Merges in what a changeset changed. Gives the paths left in conflict, which the working copy then holds. */
  merge(source: Changeset, options: MergeOptions): readonly string[];
  /**
   * Applies a diff as `patches.apply` does. One that fails is left in the working copy, with its rejects. Throws if
   * something untracked is in the way. The diff between two of the repository's changesets is made only if needed.
   */
  patch(patch: Uint8Array | { readonly from: Changeset; readonly to: Changeset }): AppliedPatch;
  /** Commits what has been merged or patched and moves to the result. Gives undefined if there was nothing to commit. */
  commit(options: RewriteCommitOptions): Changeset | undefined;
  /** Writes one changeset that has the parents of `first` and the files of `last`, and moves to it. */
  combine(first: Changeset, last: Changeset, options: CombineOptions): Changeset;
  /**
   * Writes a temporary changeset for later steps to merge from, which is saved or rolled back with the rest. No
   * commit hook hears of it, and the checkout stays. List it among what `finish` replaces.
   */
  create(changeset: NewChangeset): Changeset;
  /**
   * Writes a successor with the user, date, message, branch, phase, kept extras and changes of `old`, but for the
   * alterations. It takes the old changeset's place when the rewrite finishes.
   */
  replace(old: Changeset, alterations?: Alterations): Changeset;
  /**
   * Makes changesets obsolete at once, and moves their bookmarks, for work whose later steps go by the markers. The
   * checkout stays, and an abort has to take the markers back itself. Throws unless markers are enabled.
   */
  supersede(replacements: readonly Replacement[], options?: SupersedeOptions): void;
  /** The extras of a changeset that every rewrite should carry over (see `hooks.keptExtras`). */
  keptExtrasOf(changeset: Changeset): Record<string, string>;
  /** Says that a step has ended and the state has changed. It is saved now, or with the open transaction. */
  checkpoint(): void;
  /** Makes the real working copy match, and the work so far permanent. */
  materialize(): void;
  /**
   * The last step: checks the outcome, moves the working copy and bookmarks off the old changesets, then strips
   * those or marks them obsolete. A plan that only uses `replace` need not call it.
   */
  finish(outcome?: Partial<RewriteOutcome>): void;
}
