// What a file map leaves of a history. A commit that changes none of its files is left out, and the nearest kept
// ancestor stands in for it.
import { isHgError } from "amalgam-hg";
import type { Commit, Contents, Source, SourceFile } from "../sources/source.ts";
import type { FileMap } from "./files.ts";
import { type RevisionMap, SKIPPED } from "./revisions.ts";

interface Kept {
  readonly id: string;
  /** Higher than that of any ancestor. */
  readonly position: number;
  /** For a commit of an earlier run, they are worked out when needed. */
  parents?: readonly Kept[];
}

/** The parents of a commit that is kept, or else the commit that stands in for it, if any does. */
export type Verdict =
  | {
      readonly parents: readonly string[];
      /** Which of the commit's own parents the last of those stands for. */
      readonly side?: number;
    }
  | { readonly standIn: string | undefined };

export class Filter {
  private readonly standIns = new Map<string, Kept | undefined>();
  private nextPosition = 0;

  constructor(
    private readonly source: Source,
    readonly map: FileMap,
    revisions: RevisionMap,
    private readonly dropsAncestors: boolean,
  ) {
    // Of the commits that an earlier run gave one changeset, the first was kept.
    const byResult = new Map<string, Kept>();
    for (const [id, result] of revisions.entries()) {
      if (result !== SKIPPED && !byResult.has(result))
        byResult.set(result, { id, position: this.nextPosition++ });
      this.standIns.set(id, byResult.get(result));
    }
  }

  /** Must be asked of parents before their children. */
  judge(commit: Commit): Verdict {
    const parents = this.remainingParents(commit);
    const side = parents.at(-1)?.side ?? 0;
    const closes = "close" in commit.extra && parents.some(({ kept }) => this.isOnBranchOf(commit, kept.id));
    if (parents.length < 2 && !closes && !this.matters(commit, side)) {
      const standIn = this.standIns.get(commit.parents[side]);
      this.standIns.set(commit.id, standIn);
      return { standIn: standIn?.id };
    }
    const position = this.nextPosition++;
    this.standIns.set(commit.id, { id: commit.id, position, parents: this.standInsOf(commit.parents) });
    return { parents: parents.map(({ kept }) => kept.id), side };
  }

  contents(id: string): Contents {
    const { files: own, isFromSecondParent } = this.source.contents(id);
    const files = new Map<string, SourceFile | null>();
    for (const [path, file] of own) {
      const target = this.map.target(path);
      // Where two files meet, the renamed one wins.
      if (target === undefined || (target === path && files.has(target))) continue;
      files.set(target, file && { ...file, copySource: file.copySource && this.map.target(file.copySource) });
    }
    return {
      files,
      isFromSecondParent: (path) => this.map.target(path) === path && isFromSecondParent(path),
    };
  }

  private standInsOf(ids: readonly string[]): Kept[] {
    return ids.flatMap((id) => this.standIns.get(id) ?? []);
  }

  private isOnBranchOf({ extra }: Commit, id: string): boolean {
    return this.source.commit(id).extra.branch === extra.branch;
  }

  /** A parent that has become another's ancestor goes, unless the merge is all that carries a branch on. */
  private remainingParents(commit: Commit): { kept: Kept; side: number }[] {
    const all = commit.parents.map((id) => this.standIns.get(id));
    const distinct = all.flatMap((kept, side) => (kept && all.indexOf(kept) === side ? { kept, side } : []));
    if (distinct.length < 2 || !this.dropsAncestors) return distinct;
    const heads = distinct.filter(
      ({ kept }) => !distinct.some((other) => this.descendsFrom(other.kept, kept)),
    );
    return heads.some(({ side }) => this.isOnBranchOf(commit, commit.parents[side])) ? heads : distinct;
  }

  private descendsFrom(start: Kept, ancestor: Kept): boolean {
    const reached = new Set([start]);
    for (const kept of reached) {
      if (kept.position <= ancestor.position) continue;
      kept.parents ??= this.standInsOf(this.parentsIfKnown(kept.id));
      if (kept.parents.includes(ancestor)) return true;
      for (const parent of kept.parents) reached.add(parent);
    }
    return false;
  }

  /** One map may record several sources. */
  private parentsIfKnown(id: string): readonly string[] {
    try {
      return this.source.commit(id).parents;
    } catch (error) {
      if (isHgError(error)) return [];
      throw error;
    }
  }

  /** A commit that was empty to begin with is let through, unless the map lists what to include. */
  private matters(commit: Commit, side: number): boolean {
    const paths = this.source.changedPaths(commit.id, side);
    if (paths.length > 0) return paths.some((path) => this.map.target(path) !== undefined);
    return !this.map.hasIncludes && !("close" in commit.extra);
  }
}
