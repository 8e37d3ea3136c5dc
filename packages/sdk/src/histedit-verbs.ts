import type { Changeset } from "@amalgam/api/interfaces/changeset";
import type { CommitOptions } from "@amalgam/api/interfaces/commit";
import type { ExtensionPoint } from "@amalgam/api/interfaces/host";
import type { Repository } from "@amalgam/api/interfaces/repository";
import type { Rewrite } from "@amalgam/api/interfaces/rewrite";
import type { Ui } from "@amalgam/api/interfaces/ui";

/** One line of a plan, as it is carried out. */
export interface HisteditStep {
  readonly repo: Repository;
  readonly ui: Ui;
  readonly rewrite: Rewrite;
  /** The changeset that the line names. */
  readonly changeset: Changeset;
}

/**
 * A verb that an extension adds to histedit. Its changeset is applied as by `pick`, stopping at conflicts, and
 * the verb then decides how it is committed.
 */
export interface HisteditVerb {
  readonly name: string;
  readonly shortName?: string;
  /** One line, for the comment below the plan. */
  readonly help: string;
  /** Changes what `pick` would commit. */
  describe?(step: HisteditStep, proposed: CommitOptions): CommitOptions;
  /** Runs after the commit. Whatever `rewrite.parent` then is replaces the changeset. */
  afterCommit?(step: HisteditStep): void;
}

export const HISTEDIT_VERBS: ExtensionPoint<HisteditVerb> = "histedit.verbs";
