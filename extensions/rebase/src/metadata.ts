// The message and other metadata of a rebased changeset.
import type { Changeset, CommitOptions, Invocation, Repository, Rewrite } from "amalgam-hg";
import type { RebaseState } from "./state.ts";

const HASH_PREFIX = /\b[0-9a-f]{6,64}\b/g;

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
export function withUpdatedHashes({ repo, ui }: Invocation, state: RebaseState, message: string): string {
  return message.replace(HASH_PREFIX, (prefix) => {
    const mentioned = repo.find(prefix);
    if (!mentioned) return prefix;
    if (!mentioned.obsolete)
      return state.moves.get(mentioned.rev)?.result?.id.slice(0, prefix.length) ?? prefix;
    const versions = repo.obsolescence.latestVersionsOf(mentioned).flat();
    if (versions.length === 1) return versions[0].id.slice(0, prefix.length);
    ui.note(`The stale commit message reference to ${prefix} could not be updated\n`);
    return prefix;
  });
}

export function collapsedMessage(state: RebaseState): string {
  const included = [...state.moves.values()].filter((move) => !move.skipped);
  return ["Collapsed revision", ...included.map((move) => `* ${move.source.message}`)].join("\n");
}
