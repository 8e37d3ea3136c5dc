import { NULL_REV } from "@amalgam/base/node-id";
import type { History } from "@amalgam/repo/history/history";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import { parentPair, parentsOf } from "../sets/ancestry.ts";
import type { RevisionSet } from "../sets/revision-set.ts";
import type { LineStyle, Link } from "./lanes.ts";

/** How lines are drawn that lead to a parent, to a further ancestor, and out of the graph. */
export type LineStyles = Readonly<Record<"parent" | "grandparent" | "missing", LineStyle>>;

export function configuredLineStyles({ ui, config }: RepositoryStorage): LineStyles {
  if (ui.plain("graph")) return { parent: "|", grandparent: "|", missing: "|" };
  const style = (kind: string, fallback: string) =>
    config.string("experimental", `graphstyle.${kind}`, fallback);
  return {
    parent: style("parent", "|"),
    grandparent: style("grandparent", ":"),
    missing: style("missing", ""),
  };
}

/** Finds the lines that lead down from each member of a set, past the revisions that it leaves out. */
export class LinkFinder {
  private readonly nearest = new Map<number, readonly number[]>();
  private readonly lowest: number;

  constructor(
    private readonly repo: History,
    private readonly members: RevisionSet,
    private readonly styles: LineStyles,
  ) {
    this.lowest = members.min() ?? NULL_REV;
  }

  /** The lines to the parents that are members. */
  directLinksOf(rev: number): Link[] {
    const [first, second] = parentPair(this.repo, rev);
    const parents =
      second === NULL_REV || second === first ? [first] : [Math.min(first, second), Math.max(first, second)];
    return parents
      .filter((parent) => this.members.has(parent))
      .map((parent) => ({ rev: parent, style: this.styles.parent }));
  }

  linksOf(rev: number): Link[] {
    const { members, styles } = this;
    const parents = parentPair(this.repo, rev);
    if (parents[1] === NULL_REV && members.has(parents[0]))
      return [{ rev: parents[0], style: styles.parent }];
    const links = this.directLinksOf(rev);
    for (const parent of parents) {
      if (parent === NULL_REV || members.has(parent) || links.some((link) => link.rev === parent)) continue;
      const ancestors = this.nearestMembers(parent);
      if (ancestors.length === 0) links.push({ rev: parent, style: styles.missing });
      for (const ancestor of ancestors) {
        if (!links.some((link) => link.rev === ancestor))
          links.push({ rev: ancestor, style: styles.grandparent });
      }
    }
    return links;
  }

  /** The members that a revision outside the set leads to without passing another, ascending. */
  private nearestMembers(start: number): readonly number[] {
    const { nearest, members, lowest } = this;
    const known = (rev: number) => (rev < lowest ? [] : members.has(rev) ? [rev] : nearest.get(rev));
    const pending = [start];
    while (pending.length > 0) {
      const rev = pending[pending.length - 1];
      const parents = known(rev)
        ? []
        : lowest === NULL_REV
          ? parentPair(this.repo, rev)
          : parentsOf(this.repo, rev);
      const unknown = parents.filter((parent) => !known(parent));
      pending.push(...unknown);
      if (unknown.length > 0) continue;
      const found = new Set(parents.flatMap((parent) => known(parent) ?? []));
      if (!known(rev))
        nearest.set(
          rev,
          [...found].sort((left, right) => left - right),
        );
      pending.pop();
    }
    return known(start) ?? [];
  }
}
