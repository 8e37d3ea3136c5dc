import { HgError } from "@amalgam/base/errors";
import type { Ui } from "@amalgam/base/ui";
import { asInputErrors } from "@amalgam/query/queries";
import { Evaluation } from "@amalgam/query/revset/evaluation";
import { analyze, concatenate } from "@amalgam/query/revset/rewrite";
import { expandUserAliases, optimized, parseUserRevsets } from "@amalgam/query/revset/stages";
import { describeTree, type Expression } from "@amalgam/query/syntax/tree";
import { defineBuiltin } from "../definition/define.ts";

const STAGES = ["parsed", "expanded", "concatenated", "analyzed", "optimized"];

function compareResults(ui: Ui, plain: readonly number[], fast: readonly number[]): number {
  if (plain.join() === fast.join()) return 0;
  const lines = (sign: string, revs: readonly number[]) => revs.map((rev) => `${sign}${rev}\n`).join("");
  ui.write(`--- analyzed\n+++ optimized\n${lines("-", plain)}${lines("+", fast)}`);
  return 1;
}

export default defineBuiltin({
  summary: "parse and evaluate a revset",
  usage: "REVSPEC",
  description: `Prints the revision numbers that the revset selects. The stages that -p can show are parsed,
expanded, concatenated, analyzed and optimized, or all. With --verbose, the first three are shown where they differ.`,
  options: {
    optimize: { type: "boolean", help: "with --verbose, show the optimized tree too", advanced: true },
    showRevs: { type: "boolean", default: true, help: "list the selected revisions" },
    showSet: { short: "s", type: "boolean", help: "say how the result is held" },
    showStage: { short: "p", type: "list", valueName: "NAME", help: "show the tree at this stage" },
    noOptimized: { type: "boolean", help: "evaluate without optimizing" },
    verifyOptimized: { type: "boolean", help: "exit with 1 if optimizing changes the result" },
  },
  arguments: { min: 1, max: 1 },
  run({ queries, ui, options, args }) {
    const { showStage } = options;
    const stages = options.noOptimized ? STAGES.slice(0, -1) : STAGES;
    if (options.verifyOptimized && options.noOptimized) {
      throw new HgError("abort", "cannot use --verify-optimized with --no-optimized");
    }
    if (options.optimize && showStage.length > 0)
      throw new HgError("abort", "cannot use --optimize with --show-stage");
    const unknown = showStage.find((name) => name !== "all" && !stages.includes(name));
    if (unknown) throw new HgError("abort", `invalid stage name: ${unknown}`);

    let shown = "";
    const stage = (name: string, tree: Expression) => {
      const text = describeTree(tree);
      const isNotable = name === "optimized" ? options.optimize : name !== "analyzed" && text !== shown;
      const isAsked = showStage.includes(name) || showStage.includes("all");
      if (showStage.length > 0 ? !isAsked : !(ui.verbose && isNotable)) return tree;
      ui.write(`${name === "parsed" && showStage.length === 0 ? "" : `* ${name}:\n`}${text}\n`);
      shown = text;
      return tree;
    };
    const expanded = expandUserAliases(queries, stage("parsed", parseUserRevsets(queries, args)));
    const analyzed = stage(
      "analyzed",
      analyze(stage("concatenated", concatenate(stage("expanded", expanded)))),
    );
    const final = options.noOptimized ? analyzed : stage("optimized", optimized(queries, analyzed));

    const evaluate = (tree: Expression) => asInputErrors(() => new Evaluation(queries).evaluate(tree));
    const revs = evaluate(final);
    if (options.verifyOptimized) return compareResults(ui, evaluate(analyzed).toArray(), revs.toArray());
    if (options.showSet) {
      const holding = revs.knownSize === undefined ? "lazy" : `${revs.knownSize} listed`;
      ui.write(`* set:\n<${holding}, ${revs.direction ?? "unsorted"}>\n`);
    }
    if (options.showRevs) for (const rev of revs) ui.write(`${rev}\n`);
    return 0;
  },
});
