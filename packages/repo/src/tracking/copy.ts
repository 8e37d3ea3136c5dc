import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import { isAdded } from "@amalgam/store/dirstate/entry";
import { foldingOf } from "../working-copy/letter-case.ts";
import { relativePaths } from "../working-copy/patterns.ts";
import { realPathOf } from "../working-copy/stand-in-patterns.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { checkPortable } from "./portability.ts";
import { forgetFiles, recordCopy, type TrackingOptions } from "./track.ts";

export interface CopyOptions extends TrackingOptions {
  readonly rename?: boolean;
  /** Only records what has been done on disk already. */
  readonly after?: boolean;
  readonly force?: boolean;
}

export interface Copy {
  readonly source: string;
  readonly target: string;
  /** Whether the user named this very file, and so need not be told of it. */
  readonly isNamed: boolean;
}

/** Whether two different paths name one file, as on a disk that ignores case. */
function isRespelling({ workingCopy }: WorkingRepository, { source, target }: Copy): boolean {
  const fold = foldingOf(workingCopy);
  return fold !== undefined && source !== target && fold(source) === fold(target);
}

/** The file's other name, with or without a stand-in, if that is the one which is tracked. */
function trackedTwin(
  { workingCopy: { standIns, dirstate } }: WorkingRepository,
  path: string,
): string | undefined {
  const twin = standIns && (standIns.pathOf(path) ?? standIns.nameOf(path));
  return twin !== undefined && dirstate.isTracked(twin) ? twin : undefined;
}

function refusalToOverwrite(repo: WorkingRepository, copy: Copy, options: CopyOptions): string | undefined {
  const { source, target } = copy;
  const { dirstate, files, parent1 } = repo.workingCopy;
  const real = { ...copy, source: realPathOf(repo, source), target: realPathOf(repo, target) };
  const entry = dirstate.get(trackedTwin(repo, target) ?? target);
  const isCommitted = entry?.tracked && !isAdded(entry);
  const isInTheWay = options.after ? isCommitted : files.exists(real.target) && !isRespelling(repo, real);
  if (options.force || !isInTheWay) return undefined;
  const verb = options.rename ? "rename" : "copy";
  if (!isCommitted) return `file exists\n('hg ${verb} --after' to record the ${verb})`;
  const wasJustCommitted =
    parent1.has(target) && parent1.parents.some((before) => before.has(source) && !before.has(target));
  const hint = wasJustCommitted
    ? `'hg ${verb} --at-rev .' to record the ${verb} in the parent of the working copy`
    : `'hg ${verb} ${options.after ? "--after " : ""}--force' to replace the file by recording a ${verb}`;
  return `file already committed\n(${hint})`;
}

/** Gives a warning if the file could not be copied. */
function transfer(repo: WorkingRepository, copy: Copy, options: CopyOptions): string | undefined {
  const { source, target } = copy;
  const { files, standIns } = repo.workingCopy;
  if (source === target || (!options.rename && isRespelling(repo, copy)))
    return "cannot copy - it is its own destination";
  try {
    if (standIns?.pathOf(source) !== undefined) standIns.copy(source, target, options);
    else if (!files.exists(source))
      repo.ui.warn(`${options.display(source)}: deleted in working directory\n`);
    else if (isRespelling(repo, copy)) files.respell(source, target);
    else if (options.rename) files.move(source, target);
    else files.copy(source, target);
    return undefined;
  } catch (error) {
    if (!isSystemError(error)) throw error;
    return `cannot copy - ${reasonOf(error)}`;
  }
}

/** Copies or renames tracked files, and records that. Gives those that were done; the rest get warnings. */
export function copyFiles(repo: WorkingRepository, copies: Iterable<Copy>, options: CopyOptions): Copy[] {
  const { ui, workingCopy } = repo;
  const { rename, after, dryRun, display } = options;
  const show = relativePaths(repo);
  const done = new Map<string, Copy>();

  const attempt = (copy: Copy): string | undefined => {
    const { source, target } = copy;
    checkPortable(repo, target);
    const rival = done.get(target)?.source;
    const refusal =
      rival === undefined
        ? refusalToOverwrite(repo, copy, options)
        : `${show(source)} collides with ${show(rival)}`;
    if (refusal) return `${show(target)}: not overwriting - ${refusal}`;
    if (after && !workingCopy.files.exists(realPathOf(repo, target))) {
      return `${display(source)}: not recording ${rename ? "move" : "copy"} - ${show(target)} does not exist`;
    }
    if (!workingCopy.dirstate.get(target)) workingCopy.scope?.admit(target);
    const hasStandIn = realPathOf(repo, source) !== source;
    const failure = dryRun || (after && !hasStandIn) ? undefined : transfer(repo, copy, options);
    return failure && `${display(source)}: ${failure}`;
  };

  for (const copy of copies) {
    const { source, target } = copy;
    const warning = attempt(copy);
    if (warning) {
      ui.warn(`${warning}\n`);
      continue;
    }
    if (ui.verbose || !copy.isNamed)
      ui.status(`${rename ? "moving" : "copying"} ${display(source)} to ${show(target)}\n`);
    done.set(target, copy);
    const twin = dryRun ? undefined : trackedTwin(repo, target);
    if (twin !== undefined) forgetFiles(repo, [twin]);
    recordCopy(repo, source, target, { dryRun });
    if (rename && !dryRun) forgetFiles(repo, [source]);
  }
  return [...done.values()];
}
