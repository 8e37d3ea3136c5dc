import type { Changeset } from "./changeset.ts";
import type { Repository } from "./repository.ts";

export interface SourceOptions {
  /** Names in the source. Only what leads to these is wanted; without any, everything is. */
  readonly heads?: readonly string[];
  /** Revsets that will be evaluated in the source. Those that are plain names count as `heads`. */
  readonly hints?: readonly string[];
}

/** Another repository or a bundle, open for reading as if it had been pulled. */
export interface Source {
  /** A form of its location that works from any folder, and holds no password. */
  readonly location: string;
  /** For looking at only. It has at least the wanted changesets. */
  readonly repo: Repository;
  /** The wanted changesets that the repository which opened the source lacks, oldest first. */
  readonly incoming: readonly Changeset[];
  /** Brings changesets with their ancestors into the repository which opened the source. */
  pull(heads: readonly Changeset[]): Promise<void>;
  close(): Promise<void>;
}
