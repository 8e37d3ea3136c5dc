// The extra by which an extension divides branches, in stored changesets and in those about to be written.
import { PUBLIC } from "../storage/phase.ts";
import type { Changeset } from "./changeset.ts";
import type { History } from "./history.ts";
import type { Subbranches } from "./subbranch-policy.ts";

type Extra = Readonly<Record<string, string>>;

export function subbranchPolicy({ hooks }: History): Subbranches | undefined {
  return hooks.subbranches.isUsed() ? hooks.subbranches.call(undefined) : undefined;
}

/** Empty if it has none, as once it is public. */
export function subbranchOf(changeset: Changeset): string {
  const policy = subbranchPolicy(changeset.repo);
  return (policy && changeset.phase !== PUBLIC && changeset.entry.extra.get(policy.extra)) || "";
}

export function activeSubbranch(repo: History): string {
  return subbranchPolicy(repo)?.active() ?? "";
}

export function qualifiedName(branch: string, subbranch: string): string {
  return subbranch ? `${branch}:${subbranch}` : branch;
}

/** The extra that puts a changeset on a subbranch, or on none. */
export function subbranchExtra(repo: History, subbranch: string): Extra {
  const policy = subbranchPolicy(repo);
  return policy ? { [policy.extra]: subbranch } : {};
}

/** The extras of a commit in a checkout that is on `subbranch`. A shelf's temporary commits are on none. */
export function onSubbranch(repo: History, extra: Extra = {}, subbranch = activeSubbranch(repo)): Extra {
  return "branch" in extra || extra.internal ? extra : { ...subbranchExtra(repo, subbranch), ...extra };
}

/** Whether these extras alone make a commit on `parent` worth having. */
export function leavesSubbranch(parent: Changeset, extra: Extra): boolean {
  const policy = subbranchPolicy(parent.repo);
  return policy !== undefined && !extra.internal && (extra[policy.extra] ?? "") !== subbranchOf(parent);
}

/** The extras as they are stored, without an empty subbranch. */
export function storedExtra(repo: History, extra: Extra): Map<string, string> {
  const stored = new Map(Object.entries(extra));
  const name = subbranchPolicy(repo)?.extra;
  if (name !== undefined && stored.get(name) === "") stored.delete(name);
  return stored;
}
