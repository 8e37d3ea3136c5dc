import { type NodeId, NULL_REV, sha1 } from "@amalgam/base/node-id";
import { heads } from "@amalgam/store/revlog/graph";
import { ARCHIVED, DRAFT, INTERNAL, SECRET } from "../storage/phase.ts";
import type { EvolvingHistory } from "./evolving-history.ts";

/** Which changesets count: every one, those that are not hidden, or those that peers may see. */
export type View = "all" | "visible" | "served";

/** What the higher layers keep in view, besides the working copy's parents. */
export interface Holds {
  /** Changes when they do. After a change that it misses, call `invalidate`. */
  version(): number;
  ids(): NodeId[];
}

/** What a server may offer as the `served` view, by Mercurial's names. `immutable` is the public changesets. */
export const SERVED_SUBSETS = ["served", "served.hidden", "visible", "immutable", "all"] as const;
export type ServedSubset = (typeof SERVED_SUBSETS)[number];

const NONE: ReadonlySet<number> = new Set();

/** Mercurial's fingerprint of the revisions that a view leaves out, by which its caches are validated. */
export function exclusionHash(excluded: Iterable<number>, tipRev: number): string | undefined {
  const revs = [...excluded].filter((rev) => rev <= tipRev).sort((left, right) => left - right);
  return revs.length === 0 ? undefined : sha1(`${revs.join(";")};`);
}

/** Which changesets are hidden or secret. Each set is kept until something that it depends on changes. */
export class Visibility {
  private readonly sets = new Map<View, { readonly state: string; readonly revs: ReadonlySet<number> }>();
  private readonly pinned = new Set<NodeId>();

  private servedSubset: ServedSubset = "served";

  constructor(
    private readonly repo: EvolvingHistory,
    private readonly holds: Holds,
  ) {}

  /** The obsolete and internal changesets that nothing holds in view. */
  get hidden(): ReadonlySet<number> {
    return this.excluded("visible");
  }

  /** The revisions that a view leaves out: a set that holds its members' descendants. Ask once for a scan. */
  excluded(view: View = this.repo.view): ReadonlySet<number> {
    if (view === "all") return NONE;
    const { repo } = this;
    if (view === "served" && this.servedSubset !== "served") return this.excludedFrom(this.servedSubset);
    const canHide = repo.obsolescence.hasMarkers || repo.phases.mayHave(ARCHIVED);
    if (!canHide && (view === "visible" || !repo.phases.mayHave(SECRET))) return NONE;
    const parents = canHide ? repo.workingCopy.dirstate.parents : [];
    const state = `${repo.historyState} ${this.holds.version()} ${parents} ${this.pinned.size}`;
    const known = this.sets.get(view);
    if (known?.state === state) return known.revs;
    const revs =
      view === "visible"
        ? this.computeHidden(parents)
        : new Set([...this.hidden, ...repo.phases.revs(SECRET, INTERNAL)]);
    this.sets.set(view, { state, revs });
    return revs;
  }

  /** Whether the repository's current view has the revision. */
  includes(rev: number): boolean {
    return !this.excluded().has(rev);
  }

  /** The highest revision in a view. */
  tip(view: View = this.repo.view): number {
    const excluded = this.excluded(view);
    let rev = this.repo.changelog.length - 1;
    while (excluded.has(rev)) rev--;
    return rev;
  }

  /** The revisions in a view that have no child in it, ascending. None in an empty repository. */
  heads(view: View = this.repo.view): number[] {
    return heads(this.repo.changelog, this.excluded(view));
  }

  /** Changes what peers may see. */
  serve(subset: ServedSubset): void {
    this.servedSubset = subset;
    this.sets.delete("served");
  }

  /** Keeps changesets in view for as long as the repository is open, whatever becomes of them. */
  pin(ids: Iterable<NodeId>): void {
    for (const id of ids) this.pinned.add(id);
    this.sets.clear();
  }

  /** Forgets the sets, after a change that they cannot notice, such as a new local tag. */
  invalidate(): void {
    this.sets.clear();
  }

  private excludedFrom(subset: Exclude<ServedSubset, "served">): ReadonlySet<number> {
    if (subset === "all" || subset === "visible") return this.excluded(subset);
    const { historyState: state, phases } = this.repo;
    const known = this.sets.get("served");
    if (known?.state === state) return known.revs;
    const revs = new Set(phases.revs(subset === "immutable" ? DRAFT : SECRET, INTERNAL));
    this.sets.set("served", { state, revs });
    return revs;
  }

  private computeHidden(workingParents: readonly NodeId[]): ReadonlySet<number> {
    const { repo } = this;
    const { changelog } = repo;
    const hidden = new Set([...repo.obsolescence.obsolete, ...repo.phases.revs(ARCHIVED, INTERNAL)]);
    if (hidden.size === 0) return NONE;
    const held = [...workingParents, ...this.pinned, ...this.holds.ids()];
    for (const id of held) hidden.delete(repo.findRev(id) ?? NULL_REV);
    const mutable = repo.phases.revs(DRAFT, INTERNAL);
    for (let index = mutable.length - 1; index >= 0; index--) {
      if (hidden.has(mutable[index])) continue;
      hidden.delete(changelog.parent1(mutable[index]));
      hidden.delete(changelog.parent2(mutable[index]));
    }
    return hidden;
  }
}
