// What grafting a changeset means, wherever it is done.

import { CopyTracer, validCopies } from "../copies/path-copies.ts";
import type { Changeset } from "../history/changeset.ts";
import type { MergeTarget } from "./plan/target.ts";
import type { MergeLabels } from "./state/state.ts";

export interface GraftOptions {
  readonly labels?: MergeLabels;
  /** Makes the result a merge of the local side and this changeset. */
  readonly secondParent?: Changeset;
  /** The copies made between this changeset and the grafted one are carried over. The ancestor by default. */
  readonly copyBase?: Changeset;
  /** Give the same one to each merge of a series, which then costs only by what it changes. */
  readonly tracer?: CopyTracer;
}

/** When the grafted changeset descends from the local side, it settles change/delete conflicts itself. */
export function supersedesLocal(local: Changeset, other: Changeset, ancestor: Changeset): boolean {
  return local.id === ancestor.id || local.isAncestorOf(other);
}

export function effectiveSecondParent(
  local: Changeset,
  second: Changeset | undefined,
): Changeset | undefined {
  return second?.isNull || second?.id === local.id ? undefined : second;
}

/** Records the grafted changeset's copies, where they still are new files with a source in the parent. */
export function carryCopies(
  target: MergeTarget,
  other: Changeset,
  ancestor: Changeset,
  options: GraftOptions,
): void {
  const { copyBase = ancestor, tracer = new CopyTracer(other.repo) } = options;
  const [parent] = target.tree.parents;
  for (const [path, source] of validCopies(tracer.between(copyBase, other), parent, target.tree)) {
    if (!parent.has(path)) target.markCopied(path, source);
  }
}
