import type { Nesting, NestingContext, NestingFiles } from "@amalgam/repo/history/nesting";
import type { ExtensionPoint } from "./host.ts";
import type { Repository } from "./repository.ts";

export type {
  ForeignCheckout,
  ForeignDiffOptions,
  NestedCheckout,
  NestedCommit,
  NestedEdits,
  NestedEntry,
  NestedMove,
  NestedStatus,
  Nesting,
  NestingContext,
  OuterTree,
} from "@amalgam/repo/history/nesting";

/** Has repositories inside the working copy take part in status, commit, update, merge, archive and exchange. */
export interface NestingProvider extends NestingFiles {
  /** Called at most once for each repository. */
  open(repo: Repository, context: NestingContext): Nesting;
}

/** The last provider that is contributed is the one in use. */
export const NESTING: ExtensionPoint<NestingProvider> = "repository.nesting";
