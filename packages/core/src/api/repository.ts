import type { Changeset } from "./changeset.ts";
import type { Config } from "./config.ts";

export interface Repository {
  /** The absolute path of the working copy. */
  readonly root: string;
  readonly config: Config;
  /** The changesets that the user's revsets select, in their order. */
  revs(revsets: string | readonly string[]): Changeset[];
}
