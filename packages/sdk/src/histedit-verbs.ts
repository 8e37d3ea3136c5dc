import type { Changeset } from "@amalgam/core/api/changeset";
import type { CommitOptions } from "@amalgam/core/api/commit";
import type { ExtensionPoint } from "@amalgam/core/api/host";
import type { Repository } from "@amalgam/core/api/repository";
import type { Rewrite } from "@amalgam/core/api/rewrite";
import type { Ui } from "@amalgam/core/api/ui";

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
