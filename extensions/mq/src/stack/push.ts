// Which patches a push applies, and whether it may.
import type { Repository } from "amalgam-hg";
import { lookUp } from "../queue/names.ts";
import type { Queue } from "../queue/queue.ts";
import { abort } from "../queue/status.ts";
import { Applier, type ApplyOptions, REJECTED } from "./apply.ts";
import { mergePatches } from "./merge.ts";
import { checkLocalChangeOptions, editedFiles, requireOnTop, requireUnchanged } from "./working-copy.ts";

export interface PushOptions extends ApplyOptions {
  readonly all?: boolean;
  readonly exact?: boolean;
  readonly move?: boolean;
  readonly mergeWith?: Queue;
}

/** The index of the first patch above the applied ones that is not guarded. */
export function nextIndex(queue: Queue): number {
  const { names } = queue.series;
  const { ui } = queue.repo;
  for (let index = queue.end; index < names.length; index++) {
    const obstacle = queue.obstacleTo(names[index]);
    if (!obstacle) return index;
    if (ui.verbose) ui.warn(`skipping ${names[index]} - guarded by ${obstacle}\n`);
  }
  return names.length;
}

function isAtHead(repo: Repository): boolean {
  return repo.size === 0 || repo.query`${repo.workingCopy.parent} and head()`.length > 0;
}

function goToRecordedParent(queue: Queue, name: string, { keepChanges, move }: PushOptions): void {
  const { repo } = queue;
  if (keepChanges) abort("cannot use --exact and --keep-changes together");
  if (move) abort("cannot use --exact and --move together");
  if (queue.top) abort("cannot push --exact with applied patches");
  const parent = repo.lookup(queue.read(name)?.parent ?? abort(`${name} does not have a parent recorded`));
  if (parent.id !== repo.workingCopy.parent.id) repo.printCounts(repo.workingCopy.checkout(parent));
}

/** Why there is nothing to do, with the exit code. */
function excuseFor(queue: Queue, target: string | undefined, all = false): [string, number] | undefined {
  const { names } = queue.series;
  if (target === undefined)
    return all && queue.isApplied(names[names.length - 1])
      ? ["all patches are currently applied", 0]
      : undefined;
  if (queue.top?.name === target) return [`qpush: ${target} is already at the top`, 0];
  const obstacle = queue.obstacleTo(target);
  if (obstacle) return [`cannot push '${target}' - guarded by ${obstacle}`, 1];
  if (names.indexOf(target) < nextIndex(queue)) abort(`cannot push to a previous patch: ${target}`);
  return undefined;
}

/** Gives the exit code. */
export function push(queue: Queue, typed: string | undefined, options: PushOptions = {}): number {
  const { repo, series } = queue;
  const { ui } = repo;
  const decline = (reason: string, exitCode: number) => {
    ui.warn(`${reason}\n`);
    return exitCode;
  };
  checkLocalChangeOptions(options);
  if (!options.exact && !isAtHead(repo)) ui.status("(working directory not at a head)\n");
  if (series.names.length === 0) return decline("no patches in series", 0);
  const target = typed === undefined ? undefined : lookUp(queue, typed);
  const excuse = excuseFor(queue, target, options.all);
  if (excuse) return decline(...excuse);
  const start = nextIndex(queue);
  if (start === series.names.length) return decline("patch series already fully applied", 1);

  repo.requireNoUnfinishedState();
  const edited = editedFiles(repo);
  if (options.mergeWith || !(options.force || options.keepChanges)) requireUnchanged(queue, edited);
  if (options.exact) goToRecordedParent(queue, series.names[start], options);
  if (options.move)
    series.moveBefore(target ?? abort("please specify the patch to move"), series.names[start]);
  requireOnTop(queue);

  const end = target !== undefined ? series.names.indexOf(target) + 1 : options.all ? undefined : start + 1;
  const names = series.names.slice(start, end);
  const exitCode = options.mergeWith
    ? mergePatches(queue, options.mergeWith, names)
    : new Applier(queue, names, edited, options).run();
  if (exitCode === REJECTED) ui.write(`errors during apply, please fix and qrefresh ${queue.top?.name}\n`);
  else if (queue.top) ui.write(`now at: ${queue.top.name}\n`);
  return exitCode;
}
