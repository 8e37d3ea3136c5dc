import type { Matcher } from "@amalgam/match/matcher";
import { caseCollisionCheck } from "@amalgam/repo/tracking/portability";
import { addWithStandIns } from "@amalgam/repo/tracking/stand-ins";
import { addFiles } from "@amalgam/repo/tracking/track";
import { pathDisplay } from "@amalgam/repo/working-copy/patterns";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { defineBuiltin } from "../definition/define.ts";
import { dryRunOptions, patternOptions, subrepositoryOptions } from "../definition/option-groups.ts";
import { partsOf, selectAcross } from "../nested/parts.ts";
import { addToForeign } from "../nested/tracking.ts";
import { notingBadPaths } from "./selection.ts";

/** Tells whether every named file could be added. */
function add(
  repo: WorkingRepository,
  matcher: Matcher,
  display: (path: string) => string,
  dryRun?: boolean,
): boolean {
  const { ui, workingCopy } = repo;
  const checkCase = caseCollisionCheck(repo);
  const isNew = (path: string) => !workingCopy.dirstate.get(path) && workingCopy.files.exists(path);
  const walked = workingCopy.walk(matcher).filter((path) => matcher.names(path) || isNew(path));
  const { standIns } = workingCopy;
  const paths = standIns ? addWithStandIns(repo, matcher, walked, { display, dryRun }) : walked;
  const isNamed = (path: string) =>
    matcher.names(path) || (standIns !== undefined && matcher.names(standIns.nameOf(path)));
  for (const path of paths) {
    checkCase(path);
    if (ui.verbose || !isNamed(path)) ui.status(`adding ${display(path)}\n`, "ui.addremove.added");
  }
  const rejected = dryRun ? [] : addFiles(repo, paths);
  return !rejected.some(isNamed);
}

export default defineBuiltin({
  summary: "start tracking files",
  description: `The files become part of the next commit. Without names, every unknown file is added. An ignored
or forgotten file is added only if it is named. 'hg forget' takes an addition back.

Exits with 1 if a file could not be added.`,
  usage: "[OPTION]... [FILE]...",
  options: { ...patternOptions, ...subrepositoryOptions, ...dryRunOptions },
  inferRepository: true,
  run(call) {
    const { repo, session, options } = call;
    return repo.withWorkingCopyLock(() => {
      const [matcher, badPaths] = notingBadPaths(selectAcross(repo.workingCopy, call));
      const show = pathDisplay(repo, true);
      const reach = { into: options.subrepos ? "all" : "named", base: repo.workingCopy.parent1 } as const;
      const outcomes = partsOf(session, repo.workingCopy, matcher, reach).map((part) => {
        const display = (path: string) => show(part.prefix + path);
        if (part.foreign) return addToForeign(session, part, display, options.dryRun);
        const own = part.session.repo;
        return own.withWorkingCopyLock(() => add(own, part.matcher, display, options.dryRun));
      });
      return badPaths.length > 0 || outcomes.includes(false) ? 1 : 0;
    });
  },
});
