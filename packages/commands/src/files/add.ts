import { caseCollisionCheck } from "@amalgam/repo/tracking/portability";
import { addFiles } from "@amalgam/repo/tracking/track";
import { pathDisplay } from "@amalgam/repo/working-copy/patterns";
import { defineBuiltin } from "../definition/define.ts";
import { dryRunOptions, patternOptions, subrepositoryOptions } from "../definition/option-groups.ts";
import { notingBadPaths, selectFiles } from "./selection.ts";

export default defineBuiltin({
  summary: "start tracking files",
  description: `The files become part of the next commit. Without names, every unknown file is added. An ignored
or forgotten file is added only if it is named. 'hg forget' takes an addition back.

Exits with 1 if a file could not be added.`,
  usage: "[OPTION]... [FILE]...",
  options: { ...patternOptions, ...subrepositoryOptions, ...dryRunOptions },
  inferRepository: true,
  run: ({ repo, ui, args, options }) =>
    repo.withWorkingCopyLock(() => {
      const { workingCopy } = repo;
      const [matcher, badPaths] = notingBadPaths(selectFiles(workingCopy, { args, options }));
      const display = pathDisplay(repo, true);
      const checkCase = caseCollisionCheck(repo);
      const isNew = (path: string) => !workingCopy.dirstate.get(path) && workingCopy.files.exists(path);
      const paths = workingCopy.walk(matcher).filter((path) => matcher.names(path) || isNew(path));
      for (const path of paths) {
        checkCase(path);
        if (ui.verbose || !matcher.names(path)) ui.status(`adding ${display(path)}\n`, "ui.addremove.added");
      }
      const rejected = options.dryRun ? [] : addFiles(repo, paths);
      return badPaths.length > 0 || rejected.some((path) => matcher.names(path)) ? 1 : 0;
    }),
});
