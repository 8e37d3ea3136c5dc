// Which revisions `-r`, `-b` and a location's `#fragment` stand for.
import { HgError } from "@amalgam/base/errors";
import type { History } from "@amalgam/repo/history/history";
import type { Peer } from "./peer.ts";

export interface RevisionChoice {
  readonly revs?: readonly string[];
  readonly branches?: readonly string[];
  /** A branch if the peer has one of that name, and otherwise any revision. */
  readonly fragment?: string;
}

/**
 * The `revs`, and then the heads of each branch, newest first.
 * @param repo Its current branch is what `.` means.
 */
export async function expandBranches(
  peer: Peer,
  { revs = [], branches = [], fragment }: RevisionChoice,
  repo?: History,
): Promise<string[]> {
  if (branches.length === 0 && !fragment) return [...revs];
  const heads = await peer.branchHeads();
  const headsOf = (name: string) => {
    if (name === "." && !repo) throw new HgError("abort", "dirstate branch not accessible");
    return heads.get(name === "." && repo ? repo.workingCopy.branch : name)?.toReversed();
  };
  const named = branches.flatMap((name) => {
    const found = headsOf(name);
    if (!found) throw new HgError("input", `unknown branch '${name}'`);
    return found;
  });
  return [...revs, ...named, ...(fragment ? (headsOf(fragment) ?? [fragment]) : [])];
}

export async function lookUpAll(peer: Peer, symbols: readonly string[]): Promise<string[]> {
  const ids: string[] = [];
  for (const symbol of symbols) ids.push(await peer.lookup(symbol));
  return ids;
}
