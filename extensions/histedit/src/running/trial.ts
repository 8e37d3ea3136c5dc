// Runs a plan in memory and rolls it back, to see what it would give.
import type { Changeset, GraphNode } from "amalgam-hg";
import { changesetOf, subjectOf } from "../plan/changesets.ts";
import { unfoldNext } from "../plan/fold.ts";
import type { Histedit } from "../plan/plan.ts";
import type { Preparation, Rule, Step } from "../plan/state.ts";
import { isFolding, mergeIn, type RuleContext, type RuleResult } from "../plan/verbs.ts";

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
  /** The steps that would have no changes left. */
  readonly emptied: readonly number[];
  /** The files that would end up otherwise than in the working copy's parent. */
  readonly differing: readonly string[];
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

/** A rewritten file is another revision, even if it reads the same. */
function differingFiles(left: Changeset, right: Changeset): string[] {
  const { modified, added, removed } = left.changesSince(right);
  const differs = (path: string) => {
    const [one, other] = [left.file(path), right.file(path)];
    return !one || !other || one.flag !== other.flag || Buffer.compare(one.read(), other.read()) !== 0;
  };
  return [...modified.filter(differs), ...added, ...removed].sort();
}

export function tryPlan(
  histedit: Histedit,
  base: Changeset,
  given: readonly Rule[],
  prepare?: Preparation,
): Trial {
  const { repo } = histedit;
  const ui = { ...histedit.ui, warn() {} };
  const conflicts: StepConflict[] = [];
  const emptied: number[] = [];
  const surviving = new Map([[base.id, base]]);
  return repo.rewrite({ operation: "histedit", dryRun: true }, (rewrite) => {
    let parent = base;
    ui.capture(() => {
      const rules = [...(prepare?.(rewrite).rules ?? given)];
      for (const [step, { verb, id, message }] of rules.entries()) {
        const changeset = changesetOf(repo, id);
        const record = ({ old }: Step) => void surviving.delete(old);
        const context = {
          repo,
          ui,
          rewrite,
          changeset,
          parent,
          verb,
          nextVerb: rules[step + 1]?.verb,
          message,
          record,
        };
        const result = tryRule(histedit, context);
        if (!("parent" in result)) conflicts.push({ step, paths: result });
        else {
          for (const { old } of result.replacements) surviving.delete(old);
          if (result.parent.id === parent.id && verb !== "drop" && verb !== "base") emptied.push(step);
          parent = result.parent;
          surviving.set(parent.id, parent);
        }
        if ((!("parent" in result) || emptied.at(-1) === step) && !isFolding(verb))
          unfoldNext(
            ui,
            { steps: rules, cursor: step, replacements: [] },
            parent.id === base.id ? base.id : undefined,
          );
      }
    });
    const differing = differingFiles(parent, repo.workingCopy.parent);
    return { conflicts, emptied, differing, graph: graphOf(histedit, surviving.values(), parent) };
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
