import type { NodeId } from "@amalgam/base/node-id";
import type { Transaction } from "@amalgam/store/transaction/transaction";
import type { Marker } from "./markers.ts";
import type { Phase } from "./phase.ts";

/** What a repository tracks in a transaction, beside the store's files. */
export interface TrackedChanges {
  /** The first phase of each changeset that existed at the start and has been moved. */
  readonly originalPhases: Map<number, Phase>;
  /** The first target of each bookmark that has been touched. */
  readonly originalBookmarks: Map<string, NodeId | undefined>;
  readonly newMarkers: Marker[];
  /**
   * Runs when the transaction is final. `received` comes before the lines about obsolescence and `summary`
   * after them; `rewritten` and then `cleanup` come last, and may open transactions of its own.
   */
  readonly afterwards: { received?(): void; summary?(): void; rewritten?(): void; cleanup?(): void };
  /** The changesets that `cleanup` is to strip. */
  readonly doomed: NodeId[];
}

export type RepositoryTransaction = Transaction & TrackedChanges;

export interface TransactionOptions {
  /** Hears of an abort, instead of the user. */
  readonly report?: (text: string | Uint8Array) => void;
  /** The caller is a strip, or the recovery of one. */
  readonly duringStrip?: boolean;
}
