import { type Changeset, findChangesets } from "amalgam-hg";
import { hasBinaryChanges, mayLoseContents } from "../queue/diffs.ts";
import { lookUp } from "../queue/names.ts";
import type { Queue } from "../queue/queue.ts";
import { abort, baseOf, type StatusEntry } from "../queue/status.ts";
import {
  checkLocalChangeOptions,
  editedFiles,
  hasNestedChanges,
  type LocalChangeOptions,
  moveTo,
  pathsIn,
  refuseLocalChanges,
  requireUnchanged,
  retiring,
} from "./working-copy.ts";

interface PopOptions extends LocalChangeOptions {
  readonly all?: boolean;
}

/** Takes the working copy down to `base`. Edits to other files than the patches' stay. */
function leave(queue: Queue, base: Changeset, options: PopOptions): void {
  const { repo } = queue;
  const { workingCopy } = repo;
  const edited = editedFiles(repo);
  const allowsChanges = options.force || options.keepChanges;
  if (!allowsChanges) requireUnchanged(queue, edited);
  if (!allowsChanges || (edited.size === 0 && !hasNestedChanges(repo))) {
    moveTo(repo, base);
    return;
  }
  const touched = new Set(pathsIn(workingCopy.parent.changesSince(base)));
  const overwritten = [...edited].filter((path) => touched.has(path)).sort();
  if (!options.force && overwritten.length > 0) refuseLocalChanges(true);
  workingCopy.requireNoObstacles(
    base,
    [...touched].filter((path) => !edited.has(path)),
  );
  const tracking = workingCopy
    .trackingChanges()
    .filter(({ path }) => !touched.has(path))
    .map((file) =>
      file.copySource && !base.file(file.copySource) ? { ...file, copySource: undefined } : file,
    );
  const files = new Map([...touched].map((path) => [path, base]));
  const restore = workingCopy.prepareRestore({
    parents: [base],
    branch: workingCopy.branch,
    tracking,
    files,
  });
  if (options.backup !== false) workingCopy.backUp(overwritten);
  restore();
}

/** Whether the patch's file is gone, or is in a format that cannot say all that its changeset does. */
function isOnlyCopy(queue: Queue, { id, name }: StatusEntry): boolean {
  const { repo } = queue;
  const changeset = queue.series.has(name) ? repo.find(id) : undefined;
  if (!changeset || !queue.exists(name)) return changeset !== undefined;
  return mayLoseContents(repo) && !queue.read(name)?.isGit && hasBinaryChanges(repo, changeset);
}

/** Leaves the first `count` patches applied. */
export function popDownTo(queue: Queue, count: number, options: PopOptions = {}): void {
  const { repo } = queue;
  const { ui, workingCopy } = repo;
  const popped = queue.applied.slice(count);
  const ids = new Set(popped.map(({ id }) => id));
  const old = findChangesets(repo, ids);
  const isCheckedOut = workingCopy.parentIds.some((id) => ids.has(id));
  repo.requireNoUnfinishedState();
  if (repo.query`${old}::`.some(({ id }) => !ids.has(id)))
    abort("popping would remove a revision not managed by this patch queue");
  if (old.some(({ phase }) => phase === "public"))
    abort("popping would remove a public revision", "see 'hg help phases' for details");
  repo.requireStrippable(old);
  // The working copy goes first: whatever cuts the rest short, the patches are then still applied, and whole.
  if (isCheckedOut) leave(queue, baseOf(repo, old[0]), options);
  for (const { name } of popped.toReversed()) ui.status(`popping ${name}\n`);
  const backup = popped.some((entry) => isOnlyCopy(queue, entry));
  retiring(queue, "qpop", () => {
    queue.applied = queue.applied.slice(0, count);
    return { replacements: old.length > 0 ? [{ old, successors: [] }] : [], backup };
  });
  ui.write(queue.top ? `now at: ${queue.top.name}\n` : "patch queue now empty\n");
}

/** Gives the exit code. */
export function pop(queue: Queue, typed: string | undefined, options: PopOptions): number {
  const { applied, repo } = queue;
  checkLocalChangeOptions(options);
  const target = typed === undefined || queue.isApplied(typed) ? typed : lookUp(queue, typed);
  if (target !== undefined && !queue.isApplied(target)) abort(`patch ${target} is not applied`);
  if (applied.length === 0) {
    repo.ui.warn("no patches applied\n");
    return options.all ? 0 : 1;
  }
  const named = applied.findIndex(({ name }) => name === target) + 1;
  const count = options.all ? 0 : named || applied.length - 1;
  if (count === applied.length) repo.ui.warn(`qpop: ${target} is already at the top\n`);
  else popDownTo(queue, count, options);
  return 0;
}
