// Applies patches to the checked-out files, and tracks what they add, remove and copy.
import { toBytes } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { applyPatches, type PatchedFile, type PatchTarget } from "@amalgam/text/patch/apply";
import type { PathOptions } from "@amalgam/text/patch/locate";
import { parsePatch } from "@amalgam/text/patch/parse";
import type { LocalRepository } from "../repository.ts";
import { markTouched } from "../tracking/add-remove.ts";
import { recheckFiles } from "../working-copy/reformat.ts";
import type { WorkingCopy } from "../working-copy/working-copy.ts";
import { runPatchProgram } from "./external.ts";
import { applyOptionsFor, patchFailure } from "./options.ts";

/**
 * Files are patched as they are on disk, without `[encode]` and `[decode]`. What extensions do to the working
 * copy, such as expanding keywords, is undone for the patch and done again afterwards.
 */
class WorkingTarget implements PatchTarget {
  readonly copies = new Map<string, string>();

  constructor(
    private readonly workingCopy: WorkingCopy,
    private readonly touched: Set<string>,
  ) {}

  exists(path: string): boolean {
    const { files } = this.workingCopy;
    files.audit(path);
    return files.exists(path);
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
    this.touched.add(path);
    if (copySource !== undefined) this.copies.set(path, copySource);
  }

  remove(path: string): void {
    this.requireTracked(path);
    if (!this.touched.has(path) && !this.workingCopy.dirstate.get(path)) {
      this.workingCopy.repo.ui.warn(`${path} not tracked!\n`);
    }
    this.workingCopy.files.remove(path);
    this.touched.add(path);
  }

  saveRejects(path: string, text: string): void {
    this.workingCopy.files.write(path, toBytes(text));
  }

  private requireTracked(path: string): void {
    if (this.touched.has(path) || this.workingCopy.dirstate.get(path) || !this.exists(path)) return;
    throw new HgError("state", `cannot patch ${path}: file is not tracked`);
  }
}

export interface WorkingPatchOptions extends Partial<PathOptions> {
  /** From 0 to 1: how alike a removed and an added file must be to count as a rename. */
  readonly similarity?: number;
}

function trackTouched(
  workingCopy: WorkingCopy,
  touched: ReadonlySet<string>,
  copies: ReadonlyMap<string, string>,
  similarity = 0,
): void {
  const { dirstate, files, repo } = workingCopy;
  const isPresent = (path: string) => files.isReachable(path) && files.isFileOrLink(path);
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
 * Applies the text of a diff, with the program that `ui.patch` names if there is one. Hunks that do not apply
 * are saved in `.rej` files, and a `state` error follows. The working copy's lock must be held.
 *
 * @param touched Receives each path that is written or removed, even if the rest then fails.
 */
export function patchWorkingCopy(
  repo: LocalRepository,
  diff: string,
  touched: Set<string>,
  options: WorkingPatchOptions = {},
): void {
  const { workingCopy } = repo;
  const program = repo.config.string("ui", "patch");
  const target = new WorkingTarget(workingCopy, touched);
  try {
    if (program) runPatchProgram(repo, program, diff, touched, options);
    else if (!applyPatches(parsePatch(diff), target, applyOptionsFor(repo, options), repo.ui))
      throw patchFailure();
  } finally {
    trackTouched(workingCopy, touched, target.copies, options.similarity);
  }
}
