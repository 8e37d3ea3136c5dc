// The message and other metadata of a rebased changeset.
import {
  type Changeset,
  type CommitOptions,
  type Invocation,
  type Repository,
  type Rewrite,
  withUpdatedHashes,
} from "amalgam-hg";
import type { RebaseState } from "./state.ts";

export function commitOptionsFor(
  repo: Repository,
  rewrite: Rewrite,
  state: RebaseState,
  source: Changeset,
): CommitOptions {
  const extra = rewrite.keptExtrasOf(source);
  if (repo.config.boolean("rebase", "store-source")) extra.rebase_source = source.id;
  if (state.keepBranches) extra.branch = source.branch;
  if (state.keepEmpty && "close" in source.extra) extra.close = source.extra.close;
  return {
    message: source.message,
    user: source.user,
    date: source.date,
    extra,
    phase: source.phase === "public" ? "draft" : source.phase,
    allowEmpty:
      repo.config.string("rewrite", "empty-successor") === "keep" ||
      (state.keepEmpty && source.files.length === 0),
  };
}

/** Points hashes in a message at the new versions of the changesets that they name. */
export function withRebasedHashes({ repo, ui }: Invocation, state: RebaseState, message: string): string {
  return withUpdatedHashes(repo, message, (named, digits) => {
    if (!named.obsolete) return state.moves.get(named.rev)?.result;
    const versions = repo.obsolescence.latestVersionsOf(named).flat();
    if (versions.length === 1) return versions[0];
    ui.note(`The stale commit message reference to ${digits} could not be updated\n`);
    return undefined;
  });
}

export function collapsedMessage(state: RebaseState): string {
  const included = [...state.moves.values()].filter((move) => !move.skipped);
  return ["Collapsed revision", ...included.map((move) => `* ${move.source.message}`)].join("\n");
}
