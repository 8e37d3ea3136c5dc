import type { Changeset } from "../../history/changeset.ts";
import type { FileFlag } from "../../history/tree.ts";
import type { WorkingRepository } from "../../working-copy/working-repository.ts";
import type { Reporter } from "../plan/plan.ts";
import type { MergeTarget } from "../plan/target.ts";

export interface FileVersion {
  readonly path: string;
  readonly flag: FileFlag;
  /** Empty for a missing file. */
  readonly contents: Buffer;
  readonly isMissing: boolean;
  /** What prompts and markers call this side. */
  readonly label: string;
  readonly changeset: Changeset;
}

export type Side = "local" | "other" | "base";

/** The merge of one file. When a tool starts, the target holds the local version. */
export interface FileMerge extends Readonly<Record<Side, FileVersion>> {
  readonly repo: WorkingRepository;
  readonly target: MergeTarget;
  readonly reporter: Reporter;
  /** Where the result goes. */
  readonly path: string;
  /** A path as the user should see it. */
  display(path: string): string;
}

export type Outcome = "merged" | "deleted" | "unresolved";

/** What a tool has to cope with. */
export interface FileTraits {
  readonly binary: boolean;
  readonly symlink: boolean;
  readonly changeDelete: boolean;
}
