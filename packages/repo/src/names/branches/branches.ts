import { sortedText } from "@amalgam/base/bytes";
import { WORKING_REV } from "@amalgam/base/node-id";
import type { EvolvingHistory } from "../../evolution/evolving-history.ts";
import type { View } from "../../evolution/visibility.ts";
import { activeSubbranch, qualifiedName, subbranchOf } from "../../history/subbranches.ts";
import { truncateCache, withCaches } from "../../storage/caches.ts";
import { DRAFT, INTERNAL, PUBLIC } from "../../storage/phase.ts";
import { type BranchHeads, type BranchSource, type Coverage, NO_HEADS, updateHeads } from "./branch-heads.ts";
import { coverageOf, coverageWithout, readHeadCache, SUBSETS, writeHeadCache } from "./head-cache.ts";
import { BRANCH_RECORDS, RevisionBranches } from "./revision-branches.ts";

export interface HeadOptions {
  /** Includes the heads that close their branch. */
  readonly closed?: boolean;
  /** The repository's current view by default. */
  readonly view?: View;
  /** Counts a branch's subbranches as part of it. */
  readonly whole?: boolean;
}

/** Named branches and their heads. A subbranch counts as a branch of its own, named `BRANCH:SUBBRANCH`. */
export class Branches implements BranchSource {
  private readonly byView = new Map<
    View,
    { readonly state: string; readonly excluded: ReadonlySet<number>; readonly heads: BranchHeads }
  >();
  /** The heads that were last read or computed, from which others are derived. */
  private latest: BranchHeads | undefined;
  /** What the cache of the served view holds, if it is known to be good. */
  private cached: BranchHeads | undefined;
  private loadedRevisions: RevisionBranches | undefined;
  private readonly divisions = new WeakMap<BranchHeads, { readonly state: string; heads: BranchHeads }>();
  private readonly subbranches = new Map<number, string>();

  constructor(private readonly repo: EvolvingHistory) {}

  /** Much faster than reading the changeset, for scans. Call `saveRevisionCache` after a long one. */
  branchOf(rev: number): string {
    return rev === WORKING_REV ? this.repo.workingCopy.branch : this.revisions.branchOf(rev);
  }

  /** The name among whose heads a revision counts: its branch, with any subbranch. */
  qualifiedNameOf(rev: number): string {
    const subbranch = rev === WORKING_REV ? activeSubbranch(this.repo) : this.subbranchOf(rev);
    return qualifiedName(this.branchOf(rev), subbranch);
  }

  closesBranch(rev: number): boolean {
    return this.revisions.closesBranch(rev);
  }

  /** Sorted. Closed branches are included. */
  names(view?: View, { whole = false } = {}): string[] {
    return sortedText(this.select({ view, whole }).heads.keys());
  }

  has(branch: string, view?: View): boolean {
    return this.current(view).heads.has(branch) || this.select({ view }).heads.has(branch);
  }

  /** A branch's heads, ascending. None if there is no such branch. */
  heads(branch: string, options: HeadOptions = {}): number[] {
    const { heads, closed } = this.select(options);
    return (heads.get(branch) ?? []).filter((rev) => options.closed || !closed.has(rev));
  }

  /** The newest open head, or else the newest closed one. A branch with nothing but subbranches has theirs. */
  tip(branch: string, view?: View): number | undefined {
    const newest = (options: HeadOptions) => this.heads(branch, { ...options, view }).at(-1);
    return newest({}) ?? newest({ closed: true }) ?? newest({ closed: true, whole: true });
  }

  /** Every branch's heads as they would be without some revisions. */
  headsWithout(excluded: ReadonlySet<number>): BranchHeads {
    return this.divided(this.wholeWithout(excluded));
  }

  /** Reads the cache while it is still good, so that the coming changes can be applied to it. */
  prepareForChanges(): void {
    this.latest ??= this.readCaches();
  }

  /** Brings the caches that Mercurial and editors read up to date. */
  saveCaches(): void {
    const served = this.current("served");
    if (served !== this.cached && served.heads.size > 0) this.writeServed(served);
    this.saveRevisionCache();
  }

  saveRevisionCache(): void {
    this.loadedRevisions?.save();
  }

  /** Writes every cache that Mercurial could use. */
  warmCaches(): void {
    for (let rev = 0; rev < this.repo.changelog.length; rev++) this.branchOf(rev);
    for (const subset of SUBSETS) {
      const heads = this.derive(coverageOf(this.repo, subset));
      writeHeadCache(this.repo, subset, heads);
      if (subset === "visible") writeHeadCache(this.repo, "visible-hidden", heads);
    }
    const secret = new Set(this.repo.phases.revs(DRAFT + 1, Number.POSITIVE_INFINITY));
    writeHeadCache(this.repo, "served.hidden", this.wholeWithout(secret));
    this.saveRevisionCache();
  }

  /** Makes the caches describe only the revisions before `rev`, which a strip is about to remove. */
  prepareForStrip(rev: number): void {
    this.prepareForChanges();
    if (this.latest && rev > 0) {
      writeHeadCache(this.repo, "served", this.derive({ ...coverageOf(this.repo, "served"), length: rev }));
    } else if (rev === 0) {
      withCaches(this.repo, (caches) => caches.remove("branch2-served"));
    }
    truncateCache(this.repo, BRANCH_RECORDS.file, BRANCH_RECORDS.size, rev);
  }

  private get revisions(): RevisionBranches {
    this.loadedRevisions ??= new RevisionBranches(this.repo);
    return this.loadedRevisions;
  }

  private subbranchOf(rev: number): string {
    if (!this.repo.hooks.subbranches.isUsed() || this.repo.phases.of(rev) === PUBLIC) return "";
    const known = this.subbranches.get(rev) ?? subbranchOf(this.repo.changeset(rev));
    this.subbranches.set(rev, known);
    return known;
  }

  private select({ view, whole }: HeadOptions): BranchHeads {
    return whole ? this.current(view) : this.divided(this.current(view));
  }

  /** Takes the changesets of subbranches out, and puts them back under their own names. No cache has these. */
  private divided(whole: BranchHeads): BranchHeads {
    if (!this.repo.hooks.subbranches.isUsed()) return whole;
    const { changelog, phases, historyState: state } = this.repo;
    const known = this.divisions.get(whole);
    if (known?.state === state) return known.heads;
    const apart = phases
      .revs(DRAFT, INTERNAL)
      .filter((rev) => !whole.excluded.has(rev) && this.subbranchOf(rev));
    const bare = { length: whole.length, excluded: new Set([...whole.excluded, ...apart]) };
    const source: BranchSource = {
      branchOf: (rev) => this.qualifiedNameOf(rev),
      closesBranch: (rev) => this.closesBranch(rev),
    };
    const heads = updateHeads(changelog, source, updateHeads(changelog, this, whole, bare), whole);
    this.divisions.set(whole, { state, heads });
    return heads;
  }

  private wholeWithout(excluded: ReadonlySet<number>): BranchHeads {
    return this.derive(coverageWithout(this.repo, excluded));
  }

  private current(view: View = this.repo.view): BranchHeads {
    const [state, excluded] = [this.repo.historyState, this.repo.visibility.excluded(view)];
    const known = this.byView.get(view);
    if (known?.state === state && known.excluded === excluded) return known.heads;
    const isFirstUse = this.latest === undefined;
    const heads = this.wholeWithout(excluded);
    this.byView.set(view, { state, excluded, heads });
    if (isFirstUse && heads !== this.cached) this.saveCaches();
    return heads;
  }

  private derive(wanted: Coverage): BranchHeads {
    this.prepareForChanges();
    this.latest = updateHeads(this.repo.changelog, this, this.latest ?? NO_HEADS, wanted);
    return this.latest;
  }

  private readCaches(): BranchHeads | undefined {
    this.cached = readHeadCache(this.repo, "served");
    if (this.cached) return this.cached;
    for (const subset of SUBSETS) {
      const heads = subset === "served" ? undefined : readHeadCache(this.repo, subset);
      if (heads && this.usesBaseCache()) this.cached = heads;
      if (heads) return heads;
    }
    return undefined;
  }

  /** Mercurial starts the served view's own cache only once there is something that is not public. */
  private usesBaseCache(): boolean {
    return (
      !this.repo.phases.mayHave(DRAFT) && !withCaches(this.repo, (caches) => caches.exists("branch2-served"))
    );
  }

  private writeServed(heads: BranchHeads): void {
    writeHeadCache(this.repo, this.usesBaseCache() ? "base" : "served", heads);
    if (!this.repo.currentTransaction) this.cached = heads;
  }
}
