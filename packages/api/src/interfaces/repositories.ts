import type { Invocation } from "./commands.ts";
import type { Repository } from "./repository.ts";

/** Where a name that the user gave for a repository leads. */
export interface RepositoryLocation {
  /** Whether it is reached over a network. */
  readonly isRemote: boolean;
  /** After `[paths]` has been applied, and without a `file:` scheme. */
  readonly location: string;
  /** That without the fragment. It may be relative to `ui.cwd`. */
  readonly path: string;
  /** What follows a `#`: a branch or a revision. */
  readonly fragment: string | undefined;
}

export interface ShareOptions {
  /** Shares the bookmarks too. */
  readonly bookmarks?: boolean;
  /** Records the source by a relative path, so that the two can be moved together. */
  readonly relative?: boolean;
}

/** Repositories other than the command's own, under the same user, output and `--config`. */
export interface Repositories {
  /** Resolves a path, a URL or a name from `[paths]`, and contacts nothing. */
  locate(name: string): RepositoryLocation;
  /** Opens a local repository with its own hgrc, for as long as `use` runs. */
  open<Result>(path: string, use: (invocation: Invocation) => Result | Promise<Result>): Promise<Result>;
  /** Makes a working copy that uses the source's history, with nothing checked out. It is open while `use` runs. */
  createShare<Result>(
    source: string,
    destination: string,
    options: ShareOptions,
    use: (share: Repository) => Result | Promise<Result>,
  ): Promise<Result>;
}
