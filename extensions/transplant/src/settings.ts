import type { Changeset, Source } from "amalgam-hg";
import type { Options } from "./journal.ts";
import type { Transplants } from "./origin.ts";

export interface Settings extends Options {
  /** Undefined when the changesets are this repository's own. */
  readonly source: Source | undefined;
  readonly transplants: Transplants;
}

export interface Selection {
  /** In the order in which they are applied. */
  readonly changesets: readonly Changeset[];
  /** The hashes of those that become a second parent too. */
  readonly merges: ReadonlySet<string>;
}
