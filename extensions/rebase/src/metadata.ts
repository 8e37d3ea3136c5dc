// The message and other metadata of a rebased changeset.
import type { Changeset, CommitOptions, Invocation, Repository } from "amalgam-hg";
import type { RebaseState } from "./state.ts";

const HASH_PREFIX = /\b[0-9a-f]{6,64}\b/g;
/** Where a graft came from stays true after a rebase. */
const KEPT_EXTRAS = ["source", "intermediate-source"];

export function commitOptionsFor(repo: Repository, state: RebaseState, source: Changeset): CommitOptions {
  const extra: Record<string, string> = {};
  if (repo.config.boolean("rebase", "store-source")) extra.rebase_source = source.id;
  for (const key of KEPT_EXTRAS) if (key in source.extra) extra[key] = source.extra[key];
  if (state.keepBranches) extra.branch = source.branch;
  return {
    message: source.message,
    user: source.user,
    date: source.date,
    extra,
    phase: source.phase === "public" ? "draft" : source.phase,
    allowEmpty: repo.config.string("rewrite", "empty-successor") === "keep",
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
