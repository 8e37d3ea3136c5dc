import { sortedText } from "@amalgam/base/bytes";
import { trackedPaths } from "@amalgam/repo/history/tree-files";
import { matchPatterns, pathDisplay } from "@amalgam/repo/working-copy/patterns";
import { defineBuiltin } from "../definition/define.ts";
import { patternOptions } from "../definition/option-groups.ts";
import { print0Options } from "./selection.ts";

export default defineBuiltin({
  summary: "find tracked files by name (superseded by 'hg files')",
  description: `Patterns are globs that may match in any directory. Without any, every file is listed.

Exits with 1 if there are none.`,
  usage: "[OPTION]... [PATTERN]...",
  options: {
    rev: { short: "r", type: "string", valueName: "REV", help: "search the files of this revision" },
    ...print0Options,
    fullpath: { short: "f", type: "boolean", help: "show absolute paths" },
    ...patternOptions,
  },
  run({ repo, queries, ui, args, options }) {
    const { workingCopy } = repo;
    const tree = options.rev ? queries.singleTree(options.rev) : workingCopy;
    const matcher = matchPatterns(tree, args, { ...options, defaultKind: "relglob" });
    // Unlike `hg files`, this lists files that are marked as removed.
    const paths =
      tree === workingCopy
        ? sortedText(workingCopy.dirstate.entries.keys()).filter(matcher.matches)
        : trackedPaths(tree, matcher);
    const display = options.fullpath
      ? (path: string) => workingCopy.files.pathOf(path)
      : pathDisplay(repo, args.length > 0);
    ui.page("locate");
    for (const path of paths) ui.write(display(path) + (options.print0 ? "\0" : "\n"));
    return paths.length > 0 ? 0 : 1;
  },
});
