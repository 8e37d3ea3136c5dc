import type { NamedHistory } from "../names/named-history.ts";
import type { WorkingCopy } from "./working-copy.ts";

/** A repository with a working copy that can be changed: the highest layer. */
export interface WorkingRepository extends NamedHistory {
  readonly workingCopy: WorkingCopy;
  readonly workingCopyInUse: WorkingCopy | undefined;
}
