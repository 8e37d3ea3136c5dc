// Gives the working copy a state that is spelled out file by file, uncommitted changes included.

import { HgError } from "@amalgam/base/errors";
import type { FileStats } from "@amalgam/base/platform/files";
import type { Changeset } from "../history/changeset.ts";
import { nestingOf, outerTree } from "../history/nested-entries.ts";
import type { FileFlag } from "../history/tree.ts";
import { MergeState } from "../merge/state/state.ts";
import { DiskSurvey } from "../preflight/survey.ts";
import { borrow } from "../working-copy/partial.ts";
import type { WorkingCopy } from "../working-copy/working-copy.ts";

export interface TrackedFile {
  readonly path: string;
  readonly tracked: boolean;
  readonly fromMerge?: boolean;
  readonly copySource?: string;
}

export interface RestoredFile {
  read(): Buffer;
  readonly flag: FileFlag;
  /** Where the contents come from, if they are committed. */
  readonly changeset?: Changeset;
}

export interface Restoration {
  readonly parents: readonly [Changeset, Changeset];
  readonly branch: string;
  readonly tracking: readonly TrackedFile[];
  /** Undefined removes the file. */
  readonly files: ReadonlyMap<string, RestoredFile | undefined>;
  /** Files that a sparse working copy leaves out follow the parent, whatever they were. */
  readonly borrowsNothing?: boolean;
  readonly keepsNested?: boolean;
}

/** The files that are added, removed, merged or copied. It reads no working file. */
export function trackingChanges({ dirstate }: WorkingCopy): TrackedFile[] {
  const { entries, copies } = dirstate;
  const paths = new Set(copies.keys());
  entries.forEach((entry, path) => {
    if (!entry.tracked || !entry.inParent1 || entry.fromMerge) paths.add(path);
  });
  return [...paths].flatMap((path) => {
    const entry = entries.get(path);
    if (!entry) return [];
    return {
      path,
      tracked: entry.tracked,
      fromMerge: entry.fromMerge || undefined,
      copySource: copies.get(path),
    };
  });
}

function requireRoom(workingCopy: WorkingCopy, { files }: Restoration): void {
  const arriving = new Map<string, FileFlag>();
  const leaving = new Set<string>();
  for (const [path, file] of files) {
    if (file) arriving.set(path, file.flag);
    else leaving.add(path);
  }
  const survey = new DiskSurvey(workingCopy, { arriving, leaving });
  for (const path of leaving) survey.requireRemovable(path);
  for (const path of arriving.keys()) {
    const obstacle = survey.obstacleTo(path);
    if (obstacle && obstacle.kind !== "file")
      throw new HgError("state", `cannot write '${path}': '${obstacle.path}' is in the way`);
  }
  survey.requireDistinctNames(() =>
    [...workingCopy.dirstate.entries.keys()].filter((path) => workingCopy.has(path)),
  );
}

/**
 * In a partial working copy, a file that is left out stays so if it is to be as the new parent has it. The others are
 * borrowed, but for those outside a narrow clone, which can only follow the parent.
 */
function fitRestoration(workingCopy: WorkingCopy, restoration: Restoration) {
  const { dirstate, parent1, repo, scope } = workingCopy;
  const {
    parents: [parent],
    tracking,
  } = restoration;
  const rules = [scope?.current, scope?.at([parent])].flatMap((matcher) => matcher ?? []);
  if (rules.length === 0) return { ...restoration, borrowed: [], skipped: new Set<string>() };
  const files = new Map(restoration.files);
  const pending = new Set(tracking.map(({ path }) => path));
  const isAsInParent = (path: string) => {
    const file = files.get(path);
    const source = files.has(path) ? file?.changeset : parent1;
    if (!source) return !file && !parent.has(path);
    return source.fileId(path) === parent.fileId(path) && source.flag(path) === parent.flag(path);
  };
  const absent = [
    ...new Set([...files.keys(), ...pending, ...parent1.manifest.diff(parent.manifest).keys()]),
  ].filter((path) => !dirstate.get(path) && rules.some(({ matches }) => !matches(path)));
  const skipped = new Set(
    absent.filter(
      (path) =>
        !repo.store.hasHistoryOf(path) ||
        (!pending.has(path) && (restoration.borrowsNothing || isAsInParent(path))),
    ),
  );
  for (const path of skipped) files.delete(path);
  return { ...restoration, files, borrowed: absent.filter((path) => !skipped.has(path)), skipped };
}

type Fitted = ReturnType<typeof fitRestoration>;

function track(workingCopy: WorkingCopy, { parents: [parent, second], tracking, skipped }: Fitted): void {
  const { dirstate } = workingCopy;
  const stale = trackingChanges(workingCopy).map(({ path }) => path);
  for (const path of [...stale, ...workingCopy.parent1.manifest.diff(parent.manifest).keys()]) {
    if (skipped.has(path)) continue;
    dirstate.setState(path, { tracked: parent.has(path), inParent1: parent.has(path) });
    dirstate.setCopySource(path, undefined);
  }
  for (const { path, tracked, fromMerge, copySource } of tracking) {
    if (skipped.has(path)) continue;
    dirstate.setState(path, { tracked, fromMerge, inParent1: parent.has(path) });
    if (tracked) dirstate.setCopySource(path, copySource);
  }
  workingCopy.keptFlags?.beforeMove(parent.id);
  dirstate.setParentIds(parent.id, second.id);
}

function restore(workingCopy: WorkingCopy, restoration: Fitted): void {
  borrow(workingCopy, restoration.borrowed);
  const { files, parents, tracking } = restoration;
  const pending = new Set(tracking.map(({ path }) => path));
  const clean = new Map<string, FileStats>();
  for (const [path, file] of files) if (!file) workingCopy.files.remove(path);
  for (const [path, file] of files) {
    const stats = file && workingCopy.write(path, file.read(), file.flag, file.changeset);
    if (stats && file.changeset?.id === parents[0].id && !pending.has(path)) clean.set(path, stats);
  }
  MergeState.clear(workingCopy.repo);
  if (workingCopy.branch !== restoration.branch) workingCopy.setBranch(restoration.branch);
  const { dirstate } = workingCopy;
  for (const path of files.keys()) {
    const entry = dirstate.get(path);
    if (entry) dirstate.setState(path, entry);
  }
  track(workingCopy, restoration);
  const clock = clean.size > 0 ? workingCopy.files.readClock() : undefined;
  for (const [path, stats] of clean) dirstate.markClean(path, stats, clock);
  workingCopy.save();
}

/** Nested repositories follow their state file. One whose edits would have to be merged stays as it is. */
function prepareNestedMove(workingCopy: WorkingCopy, { files, parents: [parent] }: Restoration) {
  const state = workingCopy.repo.services.nesting?.state;
  if (!state || !files.has(state)) return undefined;
  const present = outerTree(workingCopy);
  const target = {
    id: parent.id,
    has: (path: string) => (files.has(path) ? files.get(path) !== undefined : present.has(path)),
    read: (path: string) => (files.has(path) ? files.get(path)?.read() : present.read(path)),
  };
  return nestingOf(workingCopy, parent)?.prepareMove({ target, edits: "leave" });
}

/** Checks that the files can be written, and gives the function that does it. Files are replaced unseen. */
export function prepareRestore(workingCopy: WorkingCopy, wanted: Restoration): () => void {
  const restoration = fitRestoration(workingCopy, wanted);
  const { hooks } = workingCopy.repo;
  const event = restoration.files.size > 0 && { parent1: restoration.parents[0].shortId, parent2: "" };
  requireRoom(workingCopy, restoration);
  const moveNested = restoration.keepsNested ? undefined : prepareNestedMove(workingCopy, restoration);
  if (event) hooks.ask("preupdate", event);
  return () =>
    workingCopy.repo.withWorkingCopyLock(() => {
      restore(workingCopy, restoration);
      moveNested?.();
      if (event) hooks.notify("update", { ...event, error: 0 });
    });
}
