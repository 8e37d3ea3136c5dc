import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { indentMatcher } from "@amalgam/match/describe";
import { matchAll } from "@amalgam/match/matcher";
import { matchFileset } from "@amalgam/query/fileset/evaluate";
import { parseFileset } from "@amalgam/query/fileset/parse";
import { analyzeFileset, optimizeFileset } from "@amalgam/query/fileset/plan";
import { describeTree, type Expression } from "@amalgam/query/syntax/tree";
import { nestedPaths } from "@amalgam/repo/history/nested-entries";
import type { Tree } from "@amalgam/repo/history/tree";
import { everyPath } from "@amalgam/repo/history/tree-files";
import { currentFolder } from "@amalgam/repo/working-copy/patterns";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { defineBuiltin } from "../definition/define.ts";

const STAGES: Readonly<Record<string, (tree: Expression) => Expression>> = {
  parsed: (tree) => tree,
  analyzed: analyzeFileset,
  optimized: optimizeFileset,
};

function candidates(repo: WorkingRepository, tree: Tree, fromAllRevisions = false): string[] {
  const { workingCopy } = repo;
  if (tree !== workingCopy && !fromAllRevisions) {
    return sortedText([...repo.changeset(tree.rev).files, ...nestedPaths(tree)]);
  }
  const present = [
    ...workingCopy.walk(matchAll(), { unknown: true, ignored: true }),
    ...nestedPaths(workingCopy),
  ];
  return sortedText(new Set([...present, ...(fromAllRevisions ? everyPath(repo) : [])]));
}

export default defineBuiltin({
  summary: "show how a fileset is parsed, and what it selects",
  usage: "[-r REV] [--all-files] [OPTION]... FILESPEC",
  options: {
    rev: { short: "r", type: "string", valueName: "REV", help: "evaluate it in this revision" },
    allFiles: { type: "boolean", help: "try the files of every revision and of the working copy" },
    showMatcher: { short: "s", type: "boolean", help: "show the matcher that it becomes" },
    showStage: {
      short: "p",
      type: "list",
      valueName: "NAME",
      help: "show the tree as parsed, analyzed or optimized, or at all stages",
    },
  },
  arguments: { min: 1, max: 1 },
  run({ repo, queries, ui, args: [expression], options }) {
    const tree = options.rev ? queries.singleTree(options.rev) : repo.workingCopy;
    const stages = options.showStage.join() === "all" ? Object.keys(STAGES) : options.showStage;
    const invalid = stages.find((name) => !Object.hasOwn(STAGES, name));
    if (invalid !== undefined) throw new HgError("abort", `invalid stage name: ${invalid}`);
    let parsed = parseFileset(expression);
    if (ui.verbose && stages.length === 0) ui.write(`${describeTree(parsed)}\n`);
    for (const [name, transform] of Object.entries(STAGES)) {
      parsed = transform(parsed);
      if (stages.includes(name)) ui.write(`* ${name}:\n${describeTree(parsed)}\n`);
    }
    const matcher = matchFileset(queries, expression, tree, currentFolder(repo));
    if (options.showMatcher ?? ui.verbose) ui.write(`* matcher:\n${indentMatcher(matcher.describe())}\n`);
    for (const path of candidates(repo, tree, options.allFiles))
      if (matcher.matches(path)) ui.write(`${path}\n`);
  },
});
