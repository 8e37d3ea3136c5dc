// Which files are added, removed and copied once the working copy is on the other side of an operation.
import type { Changeset, Repository, TrackedFile } from "amalgam-hg";

const byPath = (files: readonly TrackedFile[]) => new Map(files.map((file) => [file.path, file]));

/** The file of `base` that a changeset's new file goes back to, along its first parents. */
function copySourceIn(base: Changeset, changeset: Changeset, path: string): string | undefined {
  let name = path;
  let step: Changeset | undefined = changeset;
  for (; step && !step.isAncestorOf(base); step = step.parents[0]) {
    if (step.files.includes(name)) name = step.file(name)?.copySource ?? name;
  }
  return name !== path && base.file(name) ? name : undefined;
}

/** For an operation that left no record of it: what stays tracked if only the parent moves to `target`. */
export function derivedTracking(
  { workingCopy }: Repository,
  current: readonly TrackedFile[],
  target: Changeset,
  between: readonly string[],
): TrackedFile[] {
  const { parent } = workingCopy;
  const files = byPath(current);
  for (const path of between) {
    const isInParent = parent.file(path) !== undefined;
    const known = files.get(path);
    // `strip --keep` leaves the files of what it strips lying untracked.
    const wasStripped = !isInParent && parent.isAncestorOf(target) && workingCopy.read(path) !== undefined;
    const tracked = known?.tracked ?? (isInParent || wasStripped);
    const isNew = tracked && !target.file(path);
    const copySource = isNew ? (known?.copySource ?? copySourceIn(target, parent, path)) : undefined;
    files.set(path, { path, tracked, copySource });
  }
  return [...files.values()];
}

/** What a commit added or removed by itself, as `--addremove` does, stays so when the commit is taken back. */
export function withAddedAndRemoved(
  { workingCopy }: Repository,
  recorded: readonly TrackedFile[],
  target: Changeset,
  committed: readonly string[],
): TrackedFile[] {
  const { parent } = workingCopy;
  const files = byPath(recorded);
  for (const path of committed.filter((each) => !files.has(each))) {
    if (!target.file(path))
      files.set(path, { path, tracked: true, copySource: copySourceIn(target, parent, path) });
    else if (!parent.file(path) && !(workingCopy.canHold(path) && workingCopy.read(path)))
      files.set(path, { path, tracked: false });
  }
  return [...files.values()];
}

export interface CarriedTracking {
  readonly tracking: TrackedFile[];
  /** The files that have been added, removed or forgotten since, in a way that the other side does not have. */
  readonly retracked: string[];
  isTracked(path: string): boolean;
}

/** What is still as on the `from` side becomes as on the `to` side, and the rest stays. */
export function carryTracking(
  now: { parent: Changeset; target: Changeset; current: readonly TrackedFile[] },
  sides: { from: readonly TrackedFile[]; to: readonly TrackedFile[]; withdrawn: ReadonlySet<string> },
): CarriedTracking {
  const { parent, target } = now;
  const [current, from, to] = [now.current, sides.from, sides.to].map(byPath);
  const stateOf = (files: ReadonlyMap<string, TrackedFile>, base: Changeset, path: string): TrackedFile =>
    files.get(path) ?? { path, tracked: base.file(path) !== undefined };
  const sourceInTarget = (source: string | undefined) =>
    source === undefined || target.file(source) ? source : to.get(source)?.copySource;
  const tracking: TrackedFile[] = [];
  const retracked: string[] = [];
  for (const path of new Set([...current.keys(), ...from.keys(), ...to.keys()])) {
    const [is, was, wanted] = [
      stateOf(current, parent, path),
      stateOf(from, parent, path),
      stateOf(to, target, path),
    ];
    const isWithdrawn = sides.withdrawn.has(path);
    const tracked = isWithdrawn || is.tracked === was.tracked ? wanted.tracked : is.tracked;
    const isAsLeft = isWithdrawn || is.copySource === was.copySource;
    const copySource = isAsLeft ? wanted.copySource : sourceInTarget(is.copySource);
    if (tracked !== wanted.tracked) retracked.push(path);
    tracking.push({ path, tracked, fromMerge: wanted.fromMerge, copySource });
  }
  return { tracking, retracked, isTracked: (path) => stateOf(current, parent, path).tracked };
}
