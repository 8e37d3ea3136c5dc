import { type Changeset, HgError, type Remote, type Repository } from "amalgam-hg";
import type { Access } from "../store/fetching.ts";

/** What the running command's options and peers mean for the work that it causes further down. */
export class RunState {
  adding: { readonly large?: boolean; readonly normal?: boolean; readonly lfsize?: string } = {};
  /** A rewrite checks out many changesets, and says nothing of their large files. */
  isQuiet = false;
  isArchiving = false;
  hasFailedToFetch = false;
  /** While `pull --lfrev` is evaluated, the number of the first changeset that has come. */
  firstPulled: number | undefined;
  /** The changesets whose large files `push --lfrev` names. */
  toUpload: readonly Changeset[] | undefined;
  private readonly sources = new WeakMap<Repository, Remote>();

  /** A command that has compared with another store fetches from there, and not from the default path. */
  sourceOf(repo: Repository): Access | undefined {
    return this.sources.get(repo)?.access();
  }

  noteSource(repo: Repository, remote: Remote): void {
    this.sources.set(repo, remote);
  }

  /** Runs `action` with some of this changed. */
  async during<Result>(changes: Partial<RunState>, action: () => Result | Promise<Result>): Promise<Result> {
    const before = Object.fromEntries(Object.keys(changes).map((key) => [key, this[key as keyof RunState]]));
    Object.assign(this, changes);
    try {
      return await action();
    } finally {
      Object.assign(this, before);
    }
  }
}

/** In bytes. */
export function parseMegabytes(text: string): number {
  const megabytes = text.trim() === "" ? Number.NaN : Number(text);
  if (Number.isNaN(megabytes)) throw new HgError("abort", `largefiles: size must be number (not ${text})\n`);
  return megabytes * 2 ** 20;
}
