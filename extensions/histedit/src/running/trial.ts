// Runs a plan in memory and rolls it back, to see what it would give.
import type { Changeset, GraphNode } from "amalgam-hg";
import { changesetOf, subjectOf } from "../plan/changesets.ts";
import type { Histedit } from "../plan/plan.ts";
import type { Rule, Step } from "../plan/state.ts";
import { mergeIn, type RuleContext, type RuleResult } from "../plan/verbs.ts";

export interface StepConflict {
  /** Counted from 0. */
  readonly step: number;
  readonly paths: readonly string[];
}

export interface Trial {
  /** The first is certain. The others assume that those before them are left out. */
  readonly conflicts: readonly StepConflict[];
  /** The changesets that would be there in the end, newest first, and the ones that they are built on. */
  readonly graph: readonly GraphNode[];
}

/** As the rule would run if the user changed nothing. Gives the paths instead if it would conflict. */
function tryRule({ verbs }: Histedit, context: RuleContext): RuleResult | readonly string[] {
  const verb = verbs.get(context.verb);
  const result = verb.shortcut?.(context);
  if (result) return result;
  context.rewrite.checkout(context.parent);
  const conflicts = mergeIn(context);
  if (conflicts.length > 0) return conflicts;
  verb.commit(context);
  return verb.conclude(context);
}

function graphOf({ ui }: Histedit, changesets: Iterable<Changeset>, head: Changeset): GraphNode[] {
  return [...changesets]
    .filter(({ rev }) => rev >= 0)
    .sort((left, right) => right.rev - left.rev)
    .map((changeset) => ({
      id: changeset.id,
      parents: changeset.parents.map(({ id }) => id),
      symbol: changeset.id === head.id ? "@" : "o",
      text: ui.toLocal(`${changeset.shortId} ${subjectOf(changeset)}`),
    }));
}

export function tryPlan(histedit: Histedit, base: Changeset, rules: readonly Rule[]): Trial {
  const { repo } = histedit;
  const ui = { ...histedit.ui, warn() {} };
  const conflicts: StepConflict[] = [];
  const surviving = new Map([[base.id, base]]);
  return repo.rewrite({ operation: "histedit", dryRun: true }, (rewrite) => {
    let parent = base;
    ui.capture(() => {
      for (const [step, { verb, id, message }] of rules.entries()) {
        const changeset = changesetOf(repo, id);
        const nextVerb = rules[step + 1]?.verb;
        const record = ({ old }: Step) => void surviving.delete(old);
        const context = { repo, ui, rewrite, changeset, parent, verb, nextVerb, message, record };
        const result = tryRule(histedit, context);
        if (!("parent" in result)) {
          conflicts.push({ step, paths: result });
          continue;
        }
        for (const { old } of result.replacements) surviving.delete(old);
        parent = result.parent;
        surviving.set(parent.id, parent);
      }
    });
    return { conflicts, graph: graphOf(histedit, surviving.values(), parent) };
  });
}

/** Gives the exit code. */
export function reportTrial(histedit: Histedit, base: Changeset, rules: readonly Rule[]): number {
  const { repo, ui } = histedit;
  const { conflicts, graph } = tryPlan(histedit, base, rules);
  for (const [index, { step, paths }] of conflicts.entries()) {
    const { verb, id } = rules[step];
    ui.write(
      `step ${step + 1} (${verb} ${id.slice(0, 12)}) ${index === 0 ? "would" : "may also"} conflict in:\n`,
    );
    for (const path of paths) ui.write(`  ${path}\n`);
  }
  if (conflicts.length > 0) return 1;
  repo.printGraph(graph);
  ui.status("the plan would run without conflicts; nothing was changed\n");
  return 0;
}
