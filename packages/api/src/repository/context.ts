import type { UnfinishedStates } from "@amalgam/core/host/unfinished-states";
import type { PeerContext } from "@amalgam/exchange/peer";
import type { Queries } from "@amalgam/query/queries";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { UnfinishedState } from "../interfaces/host.ts";

/** What built-in operations can say beyond the public API. */
export interface StateDefinition extends UnfinishedState {
  isActive?(repo: WorkingRepository): boolean;
}

export type Unfinished = UnfinishedStates<WorkingRepository, StateDefinition>;

/** What a public `Repository` is a view of. */
export interface RepositoryContext extends PeerContext {
  readonly repo: WorkingRepository;
  readonly queries: Queries;
  readonly unfinished: Unfinished;
  /** The arguments of the command that opened it, as typed. */
  readonly commandLine: readonly string[];
  /** The files and folders under `.hg` that take no part in transactions. */
  lastingFiles(): readonly string[];
}
