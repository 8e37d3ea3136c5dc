import type { Changeset } from "./changeset.ts";
import type { Hook } from "./hooks.ts";

/** What happens in one repository. A listener that throws refuses whatever has not happened yet. */
export interface RepositoryHooks {
  /**
   * Every event that `[hooks]` can name, such as `pretxncommit` or `update`, with the values that a shell
   * hook would find in `HG_*` variables, under lowercase names.
   */
  readonly event: Hook<[name: string, values: Readonly<Record<string, string>>]>;
  /** Before changesets are stripped. Their descendants go too. */
  readonly beforeStrip: Hook<[changesets: readonly Changeset[]]>;
}
