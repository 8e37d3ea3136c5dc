import type { Changeset } from "./changeset.ts";
import type { RemoteOptions } from "./wire.ts";

/** Which files a sparse working copy holds. Patterns are globs from the root, unless they have a prefix. */
export interface CheckoutRules {
  /** None means every file. */
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  /** Files that it holds for now, whatever the patterns say. See `beforeBorrowing`. */
  readonly borrowed?: readonly string[];
  /** The error for an attempt to track a file that the rules leave out. */
  refusal(path: string): Error;
}

/** A file of the parent that the working copy does not hold is left out, and counts as unchanged. */
export interface PartialWorkingCopy {
  /** Asks for the rules again. Gives the files that they choose and it lacks, and those that it holds against them. */
  misfits(): { readonly missing: readonly string[]; readonly surplus: readonly string[] };
  /** Checks out files that were left out. One that is on the disk already stays as it is, and becomes tracked. */
  bringIn(paths: readonly string[]): void;
  /** Stops holding files, and deletes them. Gives those that stay on the disk, untracked, since they have changes. */
  leaveOut(paths: readonly string[]): string[];
}

/** Patterns of the kinds `path:`, which is the default, and `rootfilesin:`. Without an inclusion, no file is chosen. */
export interface NarrowPatterns {
  readonly include: readonly string[];
  readonly exclude: readonly string[];
}

/** The patterns are sorted, and each has its kind. */
export interface NarrowRules extends NarrowPatterns {
  matches(path: string): boolean;
}

export interface NarrowServerOptions extends RemoteOptions {
  /** Refuses at once a server that could not widen the clone. */
  readonly willWiden?: boolean;
}

export interface NarrowServer {
  /** The changesets that the server lacks, hidden ones included, oldest first. */
  readonly unshared: readonly Changeset[];
  /** Fetches the history that wider rules add, in one transaction. */
  widen(patterns: NarrowPatterns): Promise<void>;
}

/** A narrow clone has every changeset, and the history of only some files. */
export interface Narrowing {
  /** Undefined unless this is a narrow clone. */
  readonly rules: NarrowRules | undefined;
  /** Checks patterns, or reads the text of a narrowspec file. */
  parse(patterns: NarrowPatterns | string): NarrowRules;
  /**
   * Deletes the history and the working files that narrower rules leave out, for good, and gives the names that the
   * store had for it. An empty repository takes any rules, and becomes a narrow clone.
   */
  narrow(patterns: NarrowPatterns): string[];
  /** Compares with a location, or the default one, under the locks and after the usual "comparing with" lines. */
  withServer<Result>(
    location: string | undefined,
    options: NarrowServerOptions,
    use: (server: NarrowServer) => Promise<Result>,
  ): Promise<Result>;
  /** Must follow a change of rules, in every share. Gives the files that stay on the disk since they may have changes. */
  updateWorkingCopy(): string[];
}
