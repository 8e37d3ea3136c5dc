// The questions about nested repositories that cost next to nothing where there are none.
import { WORKING_REV } from "@amalgam/base/node-id";
import type { NestedCheckout, NestedEntry, Nesting, OuterTree } from "./nesting.ts";
import type { Tree } from "./tree.ts";

export function outerTree(tree: Tree): OuterTree {
  const isThere = (path: string) =>
    tree !== tree.repo.workingCopyInUse || tree.repo.workingCopy.files.isFileOrLink(path);
  return {
    id: tree.id,
    has: (path) => tree.has(path),
    read: (path) => (tree.has(path) && isThere(path) ? tree.read(path) : undefined),
  };
}

/** A file that was never committed is in no changeset, which spares reading a manifest. */
function hasFile(tree: Tree, path: string): boolean {
  const { store, workingCopyInUse } = tree.repo;
  // What a partial working copy leaves out defines nothing.
  if (tree === workingCopyInUse) return workingCopyInUse.dirstate.get(path)?.tracked === true;
  return (
    store.hasHistoryOf(path) && (tree.rev === WORKING_REV || store.filelog(path).length > 0) && tree.has(path)
  );
}

/** Undefined unless one of the trees defines nested repositories. */
export function nestingOf(tree: Tree, ...others: readonly Tree[]): Nesting | undefined {
  const { nesting } = tree.repo.services;
  return nesting && [tree, ...others].some((each) => hasFile(each, nesting.definitions))
    ? nesting.load()
    : undefined;
}

export function nestedEntries(tree: Tree): NestedEntry[] {
  return nestingOf(tree)?.entries(outerTree(tree)) ?? [];
}

export function nestedPaths(tree: Tree): string[] {
  const { services, workingCopyInUse } = tree.repo;
  // A status of everything never builds the dirstate's map, which asking for a tracked file would.
  if (!services.nesting) return [];
  if (tree === workingCopyInUse && !workingCopyInUse.files.isFileOrLink(services.nesting.definitions))
    return [];
  return nestingOf(tree)?.paths(outerTree(tree)) ?? [];
}

function checkoutsIn(workingCopy: Tree): [NestedEntry, NestedCheckout][] {
  const nesting = nestedPaths(workingCopy).length > 0 ? nestingOf(workingCopy) : undefined;
  return nesting?.entries(outerTree(workingCopy)).map((entry) => [entry, nesting.checkout(entry)]) ?? [];
}

export function nestedStates(workingCopy: Tree) {
  return checkoutsIn(workingCopy).map(([{ path }, checkout]) => {
    const hasEdits = checkout.hasEdits();
    return { path, hasEdits, isChanged: hasEdits || checkout.isChanged() };
  });
}

/** The working copy's nested repositories that have uncommitted changes, or are not at the recorded revision. */
export function changedNested(workingCopy: Tree, missing = false): string[] {
  return checkoutsIn(workingCopy).flatMap(([{ path }, checkout]) =>
    checkout.isChanged({ missing }) ? path : [],
  );
}
