import { nestedEntries } from "@amalgam/repo/history/nested-entries";
import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "list the subrepositories with their sources and recorded revisions",
  usage: "[-r REV]",
  options: { rev: { short: "r", type: "string", valueName: "REV", help: "list those of this revision" } },
  arguments: { max: 1 },
  run({ repo, queries, ui, options, args }) {
    const rev = options.rev ?? args[0];
    for (const { path, source, revision } of nestedEntries(rev ? queries.singleTree(rev) : repo.workingCopy))
      ui.write(`path ${path}\n source   ${source}\n revision ${revision}\n`);
  },
});
