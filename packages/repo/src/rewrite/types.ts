import type { HgDate } from "@amalgam/base/dates";
import { trim } from "@amalgam/base/strings";
import type { MessageEditing } from "../commit/message.ts";
import type { Changeset } from "../history/changeset.ts";
import type { GraftOptions } from "../merge/graft-rules.ts";
import type { Phase } from "../storage/phase.ts";
import type { ReplaceOptions } from "./replace.ts";

type Contents = () => string | Buffer | undefined;

/** The files under `.hg` from which an operation can go on. Without contents, there is to be no such file. */
export interface StateFiles {
  readonly file: string;
  readonly contents: Contents;
  /** They exist only beside that one. */
  readonly companions?: ReadonlyMap<string, Contents>;
}

export interface RewriteOptions {
  readonly operation: string;
  readonly state?: StateFiles;
  /** Works in the real working copy throughout, as it does for a hook that may look there. */
  readonly onDisk?: boolean;
  /** The plan may be asynchronous. */
  readonly mayAwait?: boolean;
  /** Uses one transaction even when the work goes through the working copy. */
  readonly singleTransaction?: boolean;
  /** An error never keeps the work so far. */
  readonly atomic?: boolean;
  /** Stays in memory and rolls everything back. */
  readonly dryRun?: boolean;
  /** Only adds changesets, and leaves the working copy alone. A merge that needs a person gives conflicts. Errors roll back. */
  readonly inMemory?: boolean;
  /** The working copy may hold changes. If it turns out to be needed, the rewrite is then rolled back. */
  readonly allowDirty?: boolean;
  readonly tool?: string;
}

export interface FinishOptions extends Omit<ReplaceOptions, "operation"> {
  /** The working copy follows by changing its parent alone, so that what differs is left uncommitted. */
  readonly keepsFiles?: boolean;
  /** The working copy does not follow, unless its changeset is stripped. */
  readonly keepsCheckout?: boolean;
}

export interface MergeRequest extends Omit<GraftOptions, "tracer"> {
  readonly source: Changeset;
  readonly base: Changeset;
  /** Hears what the attempt in memory would have printed, before the merge is done again on disk. */
  onFallback?(messages: string): void;
}

export interface PatchRequest {
  read(): Buffer;
  /** Given if the patch is the exact difference between two changesets. */
  readonly between?: readonly [from: Changeset, to: Changeset];
}

export interface Description {
  readonly message: string;
  readonly user?: string;
  readonly date?: HgDate;
  readonly extra?: Readonly<Record<string, string>>;
  readonly phase?: Phase;
  /** Opens the editor on the message, with this `[committemplate]` form. */
  readonly editForm?: string;
  /** Stands for a message that is left empty there. */
  readonly fallbackMessage?: string;
}

export interface CommitRequest extends Description {
  readonly allowEmpty?: boolean;
  /** Overrides the second parent that the last merge left. `null` removes it. */
  readonly secondParent?: Changeset | null;
  /** Takes the place of the checkout's parent. The files stay as they are. */
  readonly parent?: Changeset;
}

export function editingFor({ editForm, fallbackMessage }: Description): MessageEditing | undefined {
  if (editForm === undefined) return undefined;
  if (fallbackMessage === undefined) return { form: editForm, always: true };
  return {
    form: editForm,
    always: true,
    instruction: "Leave message empty to use default message.",
    finish: (message) => (trim(message) === "" ? fallbackMessage : message),
  };
}
