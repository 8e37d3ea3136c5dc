import { HgError } from "@amalgam/base/errors";
import { NULL_REV } from "@amalgam/base/node-id";
import { printChangesets } from "@amalgam/query/log/changeset-printer";
import type { Tree } from "@amalgam/repo/history/tree";
import { matchPatterns } from "@amalgam/repo/working-copy/patterns";
import { defineBuiltin } from "../definition/define.ts";
import { changesetTemplateOptions } from "./log-options.ts";

/** The changesets that made the parents' versions of a file. */
function parentsOfFile(tree: Tree, name: string): number[] {
  const { files, isPrefix, isExact } = matchPatterns(tree, [name]);
  if (files.length !== 1 || !(isPrefix || isExact))
    throw new HgError("input", "can only specify an explicit filename");
  const ids = tree.parents.flatMap((parent) => parent.fileId(files[0]) ?? []);
  if (ids.length === 0) throw new HgError("input", `'${files[0]}' not found in manifest`);
  const filelog = tree.repo.store.filelog(files[0]);
  return ids.map((id) => filelog.linkRev(filelog.rev(id)));
}

export default defineBuiltin({
  summary: "show the parents of the working copy or of a changeset",
  usage: "[-r REV] [FILE]",
  description: "Given a file, shows instead the changesets in which the parents' versions of it were made.",
  options: {
    rev: { short: "r", type: "string", valueName: "REV", help: "show the parents of this changeset" },
    ...changesetTemplateOptions,
  },
  arguments: { max: 1 },
  inferRepository: true,
  run({ repo, queries, options, args: [file] }) {
    if (options.rev) queries.revealHashes([options.rev]);
    const tree = options.rev ? queries.singleTree(options.rev) : repo.workingCopy;
    const revs = file ? parentsOfFile(tree, file) : tree.parents.map(({ rev }) => rev);
    printChangesets(
      queries,
      revs.filter((rev) => rev !== NULL_REV),
      options,
    );
  },
});
