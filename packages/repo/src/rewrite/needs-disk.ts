// When a rewrite has to work in the real working copy throughout.
import type { Changeset } from "../history/changeset.ts";
import { untrackedPolicy } from "../preflight/merges.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import type { RewriteOptions } from "./types.ts";

/** Hooks that may look at the working copy, or expect a transaction for each changeset. */
const WATCHING_HOOKS = /^(precommit|pretxncommit|preupdate|update)(\.|$)/;

export function mayStayOnDisk({ dryRun, allowDirty, inMemory }: RewriteOptions): boolean {
  return !dryRun && !allowDirty && !inMemory;
}

export function isWatchedByHooks({ config }: WorkingRepository): boolean {
  return config.items("hooks").some(([name, command]) => command && WATCHING_HOOKS.test(name));
}

/** The user lets a merge replace untracked files, and one is in this changeset's way, even if not in the result's. */
export function replacesUntracked({ config, workingCopy }: WorkingRepository, source: Changeset): boolean {
  if (!config.has("merge", "checkunknown") && !config.has("merge", "checkignored")) return false;
  const policyFor = untrackedPolicy(workingCopy);
  const isUntracked = (path: string) =>
    workingCopy.files.isFileOrLink(path) && !workingCopy.dirstate.get(path);
  return source.files.some((path) => isUntracked(path) && source.has(path) && policyFor(path) !== "abort");
}

/** A patch is applied to files as they are on disk, so whatever converts them or patches them has to see them there. */
export function needsDiskToPatch({ config, hooks, workingCopy: { filters } }: WorkingRepository): boolean {
  const listeners = [
    hooks.readFilter,
    hooks.writeFilter,
    filters.encodeHook,
    filters.decodeHook,
    filters.commitHook,
  ];
  return (
    Boolean(config.string("ui", "patch")) ||
    listeners.some((hook) => hook.isUsed()) ||
    ["encode", "decode"].some((section) => config.items(section).length > 0)
  );
}
