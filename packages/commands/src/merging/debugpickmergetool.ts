import { isBinary } from "@amalgam/base/bytes";
import { walkTree } from "@amalgam/repo/history/status";
import { chooseTool, withMergeTool } from "@amalgam/repo/merge/tools/choice";
import { matchPatterns } from "@amalgam/repo/working-copy/patterns";
import { defineBuiltin } from "../definition/define.ts";
import { mergeToolOptions, patternOptions } from "../definition/option-groups.ts";

export default defineBuiltin({
  summary: "show which merge tool each file would get",
  usage: "[PATTERN]...",
  description: `Looks at the files of the working copy's parent unless --rev names another changeset. With --verbose,
first shows the settings that outrank [merge-tools]. With --debug, also says why tools were passed over.`,
  options: {
    rev: { short: "r", type: "string", valueName: "REV", help: "look at the files of this changeset" },
    changedelete: { type: "boolean", help: "suppose that the other side deleted the files" },
    ...patternOptions,
    ...mergeToolOptions,
  },
  inferRepository: true,
  run({ repo, queries, ui, config, options, args }) {
    if (options.tool) ui.note(`with --tool '${options.tool}'\n`);
    if (ui.env.HGMERGE !== undefined) ui.note(`with HGMERGE='${ui.env.HGMERGE}'\n`);
    if (config.string("ui", "merge")) ui.note(`with ui.merge='${config.string("ui", "merge")}'\n`);
    const tree = queries.singleTree(options.rev);
    const reporter = ui.debugging ? ui : { status() {}, note() {}, warn() {} };
    const changeDelete = options.changedelete ?? false;
    for (const path of walkTree(tree, matchPatterns(tree, args, options))) {
      const traits = { binary: isBinary(tree.read(path)), symlink: tree.flag(path) === "l", changeDelete };
      ui.write(
        `${path} = ${withMergeTool(repo, options.tool, () => chooseTool(repo, path, traits, reporter)).name}\n`,
      );
    }
  },
});
