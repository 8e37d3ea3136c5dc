// Mercurial's `branch2-SUBSET` caches. The first line is `TIP-ID TIP-REV [EXCLUSION-HASH]`, and each further
// one is `HEAD-ID STATE BRANCH`, where the state is `o` for open or `c` for closed.
import { sortedText } from "@amalgam/base/bytes";
import { isNodeId, NULL_REV } from "@amalgam/base/node-id";
import type { EvolvingHistory } from "../../evolution/evolving-history.ts";
import { exclusionHash } from "../../evolution/visibility.ts";
import type { History } from "../../history/history.ts";
import { mayWriteCaches, withCaches } from "../../storage/caches.ts";
import { DRAFT, INTERNAL } from "../../storage/phase.ts";
import type { RepositoryStorage } from "../../storage/repository-storage.ts";
import type { BranchHeads, Coverage } from "./branch-heads.ts";

/** From the largest to the smallest. `base` ends before the first changeset that is not public. */
export const SUBSETS = ["visible", "served", "immutable", "base"] as const;
export type Subset = (typeof SUBSETS)[number];

/** The revisions that can be heads once some are left out. An obsolete changeset never is one. */
export function coverageWithout(repo: History, excluded: ReadonlySet<number>): Coverage {
  const { obsolete } = repo.obsolescence;
  return {
    length: repo.changelog.length,
    excluded: obsolete.size > 0 ? new Set([...excluded, ...obsolete]) : excluded,
  };
}

export function coverageOf(repo: EvolvingHistory, subset: Subset): Coverage {
  if (subset === "visible" || subset === "served")
    return coverageWithout(repo, repo.visibility.excluded(subset));
  const { length } = repo.changelog;
  const mutable = repo.phases.revs(DRAFT, INTERNAL);
  if (subset === "immutable") return { length, excluded: new Set(mutable) };
  return { length: mutable[0] ?? length, excluded: new Set() };
}

/** The cached heads, if they are right for the start of the subset. */
export function readHeadCache(repo: EvolvingHistory, subset: Subset): BranchHeads | undefined {
  const text = withCaches(repo, (caches) => caches.readTextIfExists(`branch2-${subset}`));
  if (!text?.endsWith("\n")) return undefined;
  const [header, ...lines] = text.slice(0, -1).split("\n");
  const [tipId, tipNumber, hash] = header.split(" ");
  const tipRev = /^\d+$/.test(tipNumber) ? Number(tipNumber) : Number.POSITIVE_INFINITY;
  if (tipRev >= repo.changelog.length || repo.changelog.id(tipRev) !== tipId) return undefined;
  const { length, excluded } = coverageOf(repo, subset);
  if (tipRev >= length || exclusionHash(excluded, tipRev) !== hash) return undefined;

  const heads = new Map<string, number[]>();
  const closed = new Set<number>();
  for (const line of lines) {
    const [id, state, branch] = [line.slice(0, 40), line.slice(40, 43), line.slice(43)];
    const rev = isNodeId(id) ? repo.findRev(id) : undefined;
    if (rev === undefined || rev > tipRev || (state !== " o " && state !== " c ")) return undefined;
    if (!heads.get(branch)?.push(rev)) heads.set(branch, [rev]);
    if (state === " c ") closed.add(rev);
  }
  for (const revs of heads.values()) revs.sort((left, right) => left - right);
  return heads.size === 0 ? undefined : { length: tipRev + 1, excluded, heads, closed };
}

export function writeHeadCache(
  repo: RepositoryStorage,
  name: string,
  { heads, closed, excluded }: BranchHeads,
): void {
  if (!mayWriteCaches(repo)) return;
  const { changelog } = repo;
  const tipRev = [...heads.values()].flat().reduce((highest, rev) => Math.max(highest, rev), NULL_REV);
  const hash = exclusionHash(excluded, tipRev);
  const lines = sortedText(heads.keys()).flatMap((branch) =>
    (heads.get(branch) ?? []).map((rev) => `${changelog.id(rev)} ${closed.has(rev) ? "c" : "o"} ${branch}\n`),
  );
  const header = `${changelog.id(tipRev)} ${tipRev}${hash ? ` ${hash}` : ""}\n`;
  withCaches(repo, (caches) => caches.write(`branch2-${name}`, header + lines.join("")));
}
