// Applies patches to the checked-out files, and tracks what they add, remove and copy.

import { toBytes } from "@amalgam/base/bytes";
import { applyPatches, type PatchedFile, type PatchTarget } from "@amalgam/text/patch/apply";
import type { PathOptions } from "@amalgam/text/patch/locate";
import { locateChange } from "@amalgam/text/patch/locate";
import { type FilePatch, parsePatch } from "@amalgam/text/patch/parse";
import { untrackedRefusal } from "../preflight/merges.ts";
import { PatchPreflight, untrackedFileRefusal } from "../preflight/patches.ts";
import { markTouched } from "../tracking/add-remove.ts";
import { borrow } from "../working-copy/partial.ts";
import { recheckFiles } from "../working-copy/reformat.ts";
import type { WorkingCopy } from "../working-copy/working-copy.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { runPatchProgram } from "./external.ts";
import { applyOptionsFor, patchFailure } from "./options.ts";

/**
 * Files are patched as they are on disk, without `[encode]` and `[decode]`. What extensions do to the working
 * copy, such as expanding keywords, is undone for the patch and done again afterwards.
 */
class WorkingTarget implements PatchTarget {
  readonly copies = new Map<string, string>();
  /** A disk that ignores case still finds one of these if another has taken its name. */
  readonly removed = new Set<string>();

  constructor(
    private readonly workingCopy: WorkingCopy,
    private readonly touched: Set<string>,
  ) {}

  exists(path: string): boolean {
    const { files } = this.workingCopy;
    files.audit(path);
    return !(this.removed.has(path) && files.isFileOrLink(path)) && files.exists(path);
  }

  read(path: string): PatchedFile | undefined {
    const { files, repo } = this.workingCopy;
    if (!this.exists(path) || !files.isFileOrLink(path)) return undefined;
    const flag = this.workingCopy.flag(path);
    return { flag, contents: repo.hooks.readFilter.call(files.read(path), { path, flag }) };
  }

  write(path: string, { contents, flag }: PatchedFile, copySource?: string): void {
    const { files, repo } = this.workingCopy;
    this.requireTracked(path);
    files.write(path, repo.hooks.writeFilter.call(contents, { path, flag }), flag);
    this.removed.delete(path);
    this.touched.add(path);
    if (copySource !== undefined) this.copies.set(path, copySource);
  }

  remove(path: string): void {
    this.requireTracked(path);
    if (!this.touched.has(path) && !this.workingCopy.dirstate.get(path)) {
      this.workingCopy.repo.ui.warn(`${path} not tracked!\n`);
    }
    this.workingCopy.files.remove(path);
    this.removed.add(path);
    this.touched.add(path);
  }

  saveRejects(path: string, text: string): void {
    this.workingCopy.files.write(path, toBytes(text));
  }

  withoutChanges(): PatchTarget {
    return {
      exists: (path) => this.exists(path),
      read: (path) => this.read(path),
      saveRejects: (path, text) => this.saveRejects(path, text),
      write() {},
      remove() {},
    };
  }

  private requireTracked(path: string): void {
    if (this.touched.has(path) || this.workingCopy.dirstate.get(path) || !this.exists(path)) return;
    throw untrackedFileRefusal(path);
  }
}

export interface WorkingPatchOptions extends Partial<PathOptions> {
  /** From 0 to 1: how alike a removed and an added file must be to count as a rename. */
  readonly similarity?: number;
  /** Applies what it can even if an untracked file keeps the rest from applying. */
  readonly partial?: boolean;
}

function trackTouched(
  workingCopy: WorkingCopy,
  touched: ReadonlySet<string>,
  { copies, removed }: WorkingTarget,
  similarity = 0,
): void {
  const { dirstate, files, repo } = workingCopy;
  const isPresent = (path: string) =>
    !removed.has(path) && files.isReachable(path) && files.isFileOrLink(path);
  // Looked up before any is recorded, since two files may have swapped names.
  const origins = Array.from(copies, ([path, source]) => [path, workingCopy.copySource(source) ?? source]);
  // Removals go first, since a new file may take the name of a folder.
  for (const path of touched) if (!isPresent(path)) dirstate.untrack(path);
  for (const [path, origin] of origins.filter(([copy]) => isPresent(copy))) {
    dirstate.track(path);
    if (workingCopy.parents.some((parent) => parent.has(origin))) dirstate.setCopySource(path, origin);
  }
  const paths = [...touched].filter((path) => isPresent(path) || (similarity > 0 && dirstate.get(path)));
  recheckFiles(workingCopy, paths);
  if (similarity > 0 || paths.some((path) => !dirstate.isTracked(path))) markTouched(repo, paths, similarity);
}

/**
 * Mercurial drops the spaces at the end of a name, so a file that has them is never in its way. Gives the path of
 * such a file if it is untracked and already just as the patch would create it.
 */
function adoptedBy(
  repo: WorkingRepository,
  patch: FilePatch,
  options: WorkingPatchOptions,
): string | undefined {
  if (patch.git?.operation !== "add" || !patch.git.path.endsWith(" ")) return undefined;
  const disk = new WorkingTarget(repo.workingCopy, new Set());
  let adopted: string | undefined;
  const write = (path: string, { contents, flag }: PatchedFile) => {
    const present = repo.workingCopy.dirstate.get(path) ? undefined : disk.read(path);
    if (present?.flag === flag && present.contents.equals(contents)) adopted = path;
  };
  const blank = { exists: () => false, read: () => undefined, write, remove() {} };
  applyPatches([patch], blank, applyOptionsFor(repo, options), { verbose: false, note() {}, warn() {} });
  return adopted;
}

function borrowPatched(workingCopy: WorkingCopy, diff: readonly FilePatch[], options: PathOptions): void {
  if (!workingCopy.scope) return;
  const changes = diff.map((patch) => locateChange(patch, options, (path) => workingCopy.has(path)));
  borrow(workingCopy, [...new Set(changes.flatMap(({ path, source }) => [path, source ?? path]))]);
}

/**
 * Throws unless the diffs could be applied one after another, as far as untracked files and the disk go. A file
 * that one of them cannot create fails as it does in Mercurial, with a `.rej` file. Nothing else changes.
 */
export function preflightPatches(
  repo: WorkingRepository,
  diffs: readonly (readonly FilePatch[])[],
  options: WorkingPatchOptions,
): void {
  const applying = applyOptionsFor(repo, options);
  const preflight = new PatchPreflight(repo.workingCopy, applying, options.partial);
  for (const diff of diffs) {
    borrowPatched(repo.workingCopy, diff, applying);
    const blocked = preflight
      .check(diff)
      .flatMap(({ patch }) => (adoptedBy(repo, patch, options) ? [] : patch));
    if (blocked.length === 0) continue;
    const target = new WorkingTarget(repo.workingCopy, new Set());
    applyPatches(blocked, target.withoutChanges(), applying, repo.ui);
    throw patchFailure();
  }
}

/** Like `preflightPatches`, but refuses as an update does, and so changes nothing at all. */
export function requireRoomForPatch(repo: WorkingRepository, diff: readonly FilePatch[]): void {
  const { workingCopy } = repo;
  borrowPatched(workingCopy, diff, applyOptionsFor(repo, {}));
  const blocked = new PatchPreflight(workingCopy, applyOptionsFor(repo, {})).check(diff);
  if (blocked.length > 0)
    throw untrackedRefusal(
      workingCopy,
      blocked.map(({ obstacle }) => obstacle),
    );
}

/**
 * Applies the text of a diff, with the program that `ui.patch` names if there is one. Hunks that do not apply
 * are saved in `.rej` files, and a `state` error follows. The working copy's lock must be held.
 *
 * @param touched Receives each path that is written or removed, even if the rest then fails.
 * @param preflight Takes the place of `preflightPatches`.
 */
export function patchWorkingCopy(
  repo: WorkingRepository,
  diff: string,
  touched: Set<string>,
  options: WorkingPatchOptions = {},
  preflight = (patches: readonly FilePatch[]) => preflightPatches(repo, [patches], options),
): void {
  const { workingCopy } = repo;
  const program = repo.config.string("ui", "patch");
  const target = new WorkingTarget(workingCopy, touched);
  const parsed = program ? [] : parsePatch(diff);
  preflight(parsed);
  const patches = parsed.filter((patch) => {
    const adopted = adoptedBy(repo, patch, options);
    if (adopted === undefined) return true;
    workingCopy.dirstate.track(adopted);
    touched.add(adopted);
    return false;
  });
  try {
    if (program) runPatchProgram(repo, program, diff, touched, options);
    else if (!applyPatches(patches, target, applyOptionsFor(repo, options), repo.ui)) throw patchFailure();
  } finally {
    trackTouched(workingCopy, touched, target, options.similarity);
  }
}
