import type { Changeset, CommitDate, FileFlag, Phase } from "./changeset.ts";
import type { FileSelection } from "./working-copy.ts";

/** What describes a new changeset. Text is in stored form (see `Ui.fromLocal`). */
export interface CommitOptions {
  readonly message: string;
  /** The configured user by default. */
  readonly user?: string;
  /** Now by default. */
  readonly date?: CommitDate;
  /** A `branch` entry overrides the branch that the changeset would be on. */
  readonly extra?: Readonly<Record<string, string>>;
  /** `phases.new-commit` by default. Never lower than a parent's. */
  readonly phase?: Phase;
  /** Whether to commit even if nothing changed. `ui.allowemptycommit` by default. */
  readonly allowEmpty?: boolean;
  /** Lets the user edit the message first. The value picks the `[committemplate]`, as `rebase.normal` does. */
  readonly editForm?: string;
  /** The message if the user leaves it empty in the editor, which would otherwise abort the commit. */
  readonly fallbackMessage?: string;
}

export interface NewFile {
  readonly contents: Uint8Array;
  readonly flag?: FileFlag;
  /** A file of a parent that this one is a copy or a rename of. */
  readonly copySource?: string;
  /** The `id` of the version that these contents are from. If a parent has it, it is kept, even in a merge. */
  readonly versionId?: string;
}

/** A changeset to be written without the working copy. */
export interface NewChangeset extends Omit<CommitOptions, "allowEmpty"> {
  readonly parents: readonly Changeset[];
  /** What differs from the first parent. `null` removes a file. */
  readonly files: ReadonlyMap<string, NewFile | null>;
}

export interface CreateChangesetOptions {
  /** False fires no `commit` event, for a changeset that is not the user's new work. */
  readonly announce?: boolean;
  /** A changeset of any repository. If the new one has just the same file revisions, it lists the same files as changed. */
  readonly listLike?: Changeset;
}

/** The values of `COMMIT_FLAGS`, as the user typed them. A command's `options` fit as they are. */
export interface CommitFlags {
  readonly message?: string;
  readonly logfile?: string;
  readonly user?: string;
  readonly date?: string;
  readonly currentuser?: boolean;
  readonly currentdate?: boolean;
}

/** What a commit of the working copy can do besides. */
export interface WorkingCommitOptions extends CommitOptions, FileSelection {
  /** First tracks the unknown files among those selected, and says nothing of it. */
  readonly addUnknown?: boolean;
  /** First adds unknown files and removes missing ones, as `hg commit --addremove` does. */
  readonly addRemove?: boolean;
  /** Records where every subrepository is, whichever files are selected. */
  readonly allNested?: boolean;
  /** Asks which changes to commit, as `hg commit --interactive` does. The others stay in the files. */
  readonly interactive?: boolean;
  /** With `interactive`, does not offer to edit the message, as for a changeset that is only temporary. */
  readonly fixedMessage?: boolean;
  /** Says what `hg commit` would of the result, such as `created new head`. */
  readonly report?: boolean;
}
