import { HgError } from "@amalgam/base/errors";
import { createFormatter } from "@amalgam/query/formatter";
import { everyPath } from "@amalgam/repo/history/tree-files";
import { defineBuiltin } from "../definition/define.ts";
import { templateOptions } from "../definition/option-groups.ts";

const APPEARANCE = {
  "": { mode: "644", type: "" },
  x: { mode: "755", type: "*" },
  l: { mode: "644", type: "@" },
} as const;

export default defineBuiltin({
  summary: "list the files of a revision",
  description: `The revision is the working copy's parent unless another is given. --verbose adds permissions, with
'*' for an executable and '@' for a symbolic link. --debug adds each file's hash.`,
  usage: "[-r REV]",
  options: {
    rev: { short: "r", type: "string", valueName: "REV", help: "the revision to list" },
    all: { type: "boolean", help: "list every file that any revision has had" },
    ...templateOptions,
  },
  arguments: { max: 1 },
  run(call) {
    const { repo, queries, ui, args, options } = call;
    const spec = options.rev || args[0];
    if (options.all && spec) throw new HgError("input", "can't specify a revision with --all");
    if (options.rev && args[0]) throw new HgError("input", "please specify just one revision");
    if (spec) queries.revealHashes([spec]);
    const tree = options.all ? undefined : queries.singleTree(spec);
    ui.page("manifest");
    const formatter = createFormatter(call, "manifest", options.template);
    if (!tree) for (const path of everyPath(repo)) formatter.item({ path }, { plain: `${path}\n` });
    tree?.manifest.forEach((path, hash, flag) => {
      const { mode, type } = APPEARANCE[flag];
      const plain = `${ui.debugging ? `${hash} ` : ""}${ui.verbose ? `${mode} ${type.padStart(1)} ` : ""}${path}\n`;
      formatter.item({ hash, mode, type, path }, { plain, rev: tree.rev });
    });
    formatter.end();
  },
});
