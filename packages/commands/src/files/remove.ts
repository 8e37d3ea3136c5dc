import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import type { Ui } from "@amalgam/base/ui";
import type { Matcher } from "@amalgam/match/matcher";
import type { Status } from "@amalgam/repo/history/status";
import { forgetFiles } from "@amalgam/repo/tracking/track";
import { pathDisplay } from "@amalgam/repo/working-copy/patterns";
import { realPathOf } from "@amalgam/repo/working-copy/stand-in-patterns";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { defineBuiltin } from "../definition/define.ts";
import { dryRunOptions, patternOptions, subrepositoryOptions } from "../definition/option-groups.ts";
import { partsOf, selectAcross, skipForeign } from "../nested/parts.ts";

/** A file that stays. One without a reason has been reported already, or is not worth a line. */
type Refusal = readonly [path: string, reason: string | undefined];

function* withProgress<Item>(
  ui: Ui,
  topic: string,
  items: readonly Item[],
  total = items.length,
): Generator<Item> {
  const progress = ui.progress(topic, { unit: "files", total });
  for (const item of items) {
    progress.increment();
    yield item;
  }
  progress.done();
}

function untrackedNames({ ui, workingCopy }: WorkingRepository, matcher: Matcher): Refusal[] {
  const { dirstate, files, standIns } = workingCopy;
  return [...withProgress(ui, "deleting", matcher.files)]
    .filter((path) => path !== "" && !dirstate.get(path) && !dirstate.hasTrackedDirectory(path))
    .filter((path) => !standIns || !matcher.names(standIns.nameOf(path)))
    .map((path) => {
      if (!files.exists(path)) return [path, undefined];
      return [path, files.isDirectory(path) ? "no tracked files" : "file is untracked"];
    });
}

function keptFiles(ui: Ui, matcher: Matcher, { modified, added, clean }: Status, after?: boolean): Refusal[] {
  if (after) {
    const isWorthSaying = (path: string) => ui.verbose || matcher.names(path);
    return [...modified, ...added, ...clean].map((path) => [
      path,
      isWorthSaying(path) ? "file still exists" : undefined,
    ]);
  }
  return [
    ...modified.map((path): Refusal => [path, "file is modified (use -f to force removal)"]),
    ...added.map((path): Refusal => [path, "file has been marked for add (use 'hg forget' to undo add)"]),
  ];
}

/** Tells whether no file was left alone. */
function remove(
  repo: WorkingRepository,
  matcher: Matcher,
  display: (path: string) => string,
  options: { readonly after?: boolean; readonly force?: boolean; readonly dryRun?: boolean },
): boolean {
  const { ui, workingCopy } = repo;
  const { after, force } = options;
  const status = workingCopy.status({
    matcher,
    clean: true,
    undelivered: matcher.isPrefix && matcher.files.every((path) => workingCopy.has(path)),
  });
  const untracked = untrackedNames(repo, matcher);
  const refusals = [
    ...untracked,
    ...withProgress(ui, "skipping", force ? [] : keptFiles(ui, matcher, status, after)),
  ];
  const kept = new Set(refusals.map(([path]) => path));
  const isRemoved = (path: string) => !kept.has(path);
  const onDisk = [...status.modified, ...status.clean].filter(isRemoved);
  const paths = sortedText([...onDisk, ...status.deleted, ...status.added.filter(isRemoved)]);

  const announced = paths.filter((path) => ui.verbose || !matcher.names(path));
  for (const path of withProgress(ui, "deleting", announced, paths.length)) {
    ui.status(`removing ${display(path)}\n`, "ui.addremove.removed");
  }
  if (!options.dryRun) {
    for (const path of after ? [] : onDisk) workingCopy.files.remove(path);
    for (const path of after ? [] : status.deleted)
      workingCopy.files.removeEmptyParents(realPathOf(repo, path));
    forgetFiles(repo, paths);
  }
  for (const [path, reason] of refusals) if (reason) ui.warn(`not removing ${display(path)}: ${reason}\n`);
  return refusals.length === 0;
}

export default defineBuiltin({
  summary: "delete files and stop tracking them",
  description: `The next commit no longer has the files. Until then, 'hg revert' brings them back.

Files with uncommitted changes are left alone unless --force is given, and a file that was only just added is
never deleted from the disk. --after takes just the files that are missing already. With both options, files
stop being tracked but stay on disk.

Exits with 1 if any file was left alone.`,
  usage: "[OPTION]... FILE...",
  options: {
    after: { short: "A", type: "boolean", help: "record the removal of files that are missing" },
    force: { short: "f", type: "boolean", help: "also delete modified files, and forget added ones" },
    ...subrepositoryOptions,
    ...patternOptions,
    ...dryRunOptions,
  },
  inferRepository: true,
  run(call) {
    const { repo, session, args, options } = call;
    if (args.length === 0 && !options.after) throw new HgError("input", "no files specified");
    return repo.withWorkingCopyLock(() => {
      const show = pathDisplay(repo, true);
      const reach = { into: options.subrepos ? "all" : "named", innerFirst: true } as const;
      const outcomes = partsOf(session, repo.workingCopy, selectAcross(repo.workingCopy, call), reach).map(
        (part) => {
          if (part.foreign) return !skipForeign(session, part, "remove");
          const own = part.session.repo;
          return own.withWorkingCopyLock(() =>
            remove(own, part.matcher, (path) => show(part.prefix + realPathOf(own, path)), options),
          );
        },
      );
      return outcomes.includes(false) ? 1 : 0;
    });
  },
});
