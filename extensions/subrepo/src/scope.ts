import type { NestedEntry, Nesting, NestingContext, OuterTree, Repository } from "amalgam-hg";

/** One repository, and the way to its subrepositories. */
export interface Scope extends Pick<Nesting, "entries" | "checkout"> {
  readonly repo: Repository;
  readonly context: NestingContext;
}

export function entriesByPath(scope: Scope, tree: OuterTree): Map<string, NestedEntry> {
  return new Map(scope.entries(tree).map((entry) => [entry.path, entry]));
}
