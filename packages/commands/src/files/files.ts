import { createFormatter } from "@amalgam/query/formatter";
import { Changeset } from "@amalgam/repo/history/changeset";
import { walkTree } from "@amalgam/repo/history/status";
import { fileSize, trackedPaths } from "@amalgam/repo/history/tree-files";
import { pathDisplay } from "@amalgam/repo/working-copy/patterns";
import { defineBuiltin } from "../definition/define.ts";
import { patternOptions, subrepositoryOptions, templateOptions } from "../definition/option-groups.ts";
import { type Part, partsOf, selectAcross } from "../nested/parts.ts";
import { print0Options } from "./selection.ts";

function filesOf(part: Part): { path: string; describe(): { size: number; flags: string } }[] {
  const { prefix, matcher } = part;
  if (part.foreign) {
    const chosen = part.foreign.files(part.revision).filter(({ path }) => matcher.matches(path));
    return chosen.map(({ path, flag, read }) => ({
      path: prefix + path,
      describe: () => ({ size: read().length, flags: flag }),
    }));
  }
  const { tree } = part;
  const paths = tree instanceof Changeset ? walkTree(tree, matcher) : trackedPaths(tree, matcher);
  return paths.map((path) => ({
    path: prefix + path,
    describe: () => ({ size: fileSize(tree, path), flags: tree.flag(path) }),
  }));
}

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
    const parts = partsOf(call.session, tree, selectAcross(tree, call), {
      into: options.subrepos ? "all" : "below",
    });
    const files = parts.flatMap(filesOf);
    const display = pathDisplay(repo, true);
    const end = options.print0 ? "\0" : "\n";
    ui.page("files");
    const formatter = createFormatter(call, "files", options.template);
    const hasDetails = ui.verbose || ["size", "flags"].some((field) => formatter.wants(field));
    for (const { path, describe } of files) {
      const details = hasDetails ? describe() : undefined;
      const prefix = details ? `${String(details.size).padStart(10)} ${details.flags.padStart(1)} ` : "";
      formatter.item({ ...details, path }, { plain: prefix + display(path) + end, rev: tree.rev });
    }
    formatter.end();
    return files.length > 0 ? 0 : 1;
  },
});
