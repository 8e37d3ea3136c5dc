import type { Changeset } from "./changeset.ts";
import type { FilterHooks } from "./filters.ts";
import type { Hook } from "./hooks.ts";

/** What happens in one repository. A listener that throws refuses whatever has not happened yet. */
export interface RepositoryHooks extends FilterHooks {
  /**
   * Every event that `[hooks]` can name, such as `pretxncommit` or `update`, with the values that a shell
   * hook would find in `HG_*` variables, under lowercase names.
   */
  readonly event: Hook<[name: string, values: Readonly<Record<string, string>>]>;
  /**
   * After a commit, an update or a rewrite has given the working copy other parents, while it is still locked.
   * `from` leaves out those that no longer exist, and neither list has the null changeset.
   */
  readonly parentsMoved: Hook<[from: readonly Changeset[], to: readonly Changeset[]]>;
  /** Before changesets are stripped. Their descendants go too. */
  readonly beforeStrip: Hook<[changesets: readonly Changeset[]]>;
}
