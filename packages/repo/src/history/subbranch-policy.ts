// It is public, and so imports nothing.

/**
 * Divides branches, as topics do. A changeset that is not public and has the extra belongs to `BRANCH:VALUE`, which
 * has heads of its own: in lookups, in the default destination of an update, and in the checks of a push.
 *
 * A commit that names neither this extra nor `branch` takes the working copy's value, and an empty value means none.
 * Rewrites keep it.
 */
export interface Subbranches {
  /** The name of that extra. */
  readonly extra: string;
  /** The capability of a peer that divides its branches in the same way. */
  readonly capability: string;
  /** The field of an exported patch's header that carries the value. */
  readonly patchField: string;
  /** Whether a branch may merge one of its subbranches that descends from it, where an update would do. */
  readonly allowsLinearMerge: boolean;
  /** A line to follow `created new head`. */
  readonly newHeadHint?: string;
  /** The working copy's value. */
  active(): string | undefined;
}
