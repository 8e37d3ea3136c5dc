import { createFormatter } from "@amalgam/query/formatter";
import { fileSize, trackedPaths } from "@amalgam/repo/history/tree-files";
import { pathDisplay } from "@amalgam/repo/working-copy/patterns";
import { defineBuiltin } from "../definition/define.ts";
import { patternOptions, subrepositoryOptions, templateOptions } from "../definition/option-groups.ts";
import { print0Options, selectFiles } from "./selection.ts";

export default defineBuiltin({
  summary: "list tracked files",
  description: `Lists the files of the working copy or of a revision, or those of them that the patterns choose.
--verbose adds sizes and flags. Templates can use {path}, {size} and {flags}.

Exits with 1 if there are none.`,
  usage: "[OPTION]... [FILE]...",
  options: {
    rev: { short: "r", type: "string", valueName: "REV", help: "list the files of this revision" },
    ...print0Options,
    ...patternOptions,
    ...templateOptions,
    ...subrepositoryOptions,
  },
  run(call) {
    const { repo, queries, ui, options } = call;
    if (options.rev) queries.revealHashes([options.rev]);
    const tree = options.rev ? queries.singleTree(options.rev) : repo.workingCopy;
    const paths = trackedPaths(tree, selectFiles(tree, call));
    const display = pathDisplay(repo, true);
    const end = options.print0 ? "\0" : "\n";
    ui.page("files");
    const formatter = createFormatter(call, "files", options.template);
    const hasDetails = ui.verbose || ["size", "flags"].some((field) => formatter.wants(field));
    for (const path of paths) {
      const details = hasDetails ? { size: fileSize(tree, path), flags: tree.flag(path) } : undefined;
      const prefix = details ? `${String(details.size).padStart(10)} ${details.flags.padStart(1)} ` : "";
      formatter.item({ ...details, path }, { plain: prefix + display(path) + end, rev: tree.rev });
    }
    formatter.end();
    return paths.length > 0 ? 0 : 1;
  },
});
