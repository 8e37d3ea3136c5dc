// What each of histedit's rules does as a step of a plan, and what follows the last.
import {
  type Changeset,
  findChangesets,
  type PlanCodec,
  type PlanOptions,
  type PlanRun,
  type PlanRunner,
  type Replacement,
  type Repository,
} from "amalgam-hg";
import { baseOf, changesetOf } from "../plan/changesets.ts";
import { unfoldNext } from "../plan/fold.ts";
import { type Histedit, LAST_PLAN_FILE } from "../plan/plan.ts";
import {
  formatState,
  type HisteditData,
  type Preparation,
  parseState,
  type Rule,
  STATE_FILE,
  type Step,
} from "../plan/state.ts";
import { isFolding, type RuleContext, type RuleResult, refuseChanges, type Verb } from "../plan/verbs.ts";
import { undoWork } from "./abort.ts";
import { formatMessages, MESSAGES_FILE, withSavedMessages } from "./messages.ts";
import { type Outcome, outcomeOf } from "./outcome.ts";

type Run = PlanRun<Rule, HisteditData>;

interface RunOptions {
  readonly template?: string;
  /** The first of the edited changesets, when the histedit is new. */
  readonly root?: Changeset;
  readonly prepare?: Preparation;
}

function contextOf({ repo, ui }: Histedit, { rewrite, plan }: Run): RuleContext {
  const { verb, id, message } = plan.steps[plan.cursor];
  const [changeset, parent] = [changesetOf(repo, id), changesetOf(repo, plan.data.parent)];
  const record = (step: Step) => void plan.replacements.push(step);
  const nextVerb = plan.steps[plan.cursor + 1]?.verb;
  return { repo, ui, rewrite, changeset, parent, verb, message, nextVerb, record };
}

/**
 * Mercurial keeps no record of how far a rule has come. To conclude one that never began would drop its changeset,
 * so it counts as begun only after `edit`, or if the user has committed something for it.
 */
function wasBegunByMercurial({ id: changeset, verb }: Rule, { rewrite, plan }: Run): boolean {
  const { id } = rewrite.parent;
  if (id === plan.data.parent) return verb === "edit";
  return id !== plan.origin || id === changeset;
}

/** What the user committed by hand, in the place of a secret changeset, holds its changes. */
function keepPiecesSecret({ repo, rewrite, changeset, parent }: RuleContext): void {
  if (changeset.phase !== "secret") return;
  const pieces = repo.query`only(${rewrite.parent}, ${parent}) and draft()`;
  if (pieces.length > 0) repo.setPhase(pieces, "secret");
}

/** Ends the rule at which the histedit stopped, with whatever the user has made of it. */
function concludeStopped(verb: Verb, context: RuleContext): RuleResult {
  const { workingCopy } = context.repo;
  if (workingCopy.isDirty()) {
    const before = workingCopy.parent.id;
    verb.commit(context);
    if (workingCopy.isDirty()) {
      // A file was saved in the meantime. What has been committed is part of the result, and an abort's to remove.
      const { id } = workingCopy.parent;
      if (id !== before && id !== context.changeset.id)
        context.record({ old: context.changeset.id, successors: [id] });
      refuseChanges();
    }
  }
  keepPiecesSecret(context);
  return verb.conclude(context);
}

/** Bookmarks on the old head stay on the head, whichever changeset that now is. */
function newHeadOf(repo: Repository, outcome: Outcome): Changeset | undefined {
  const created = findChangesets(repo, outcome.created).at(-1);
  if (created) return created;
  const [firstDropped] = findChangesets(repo, outcome.successors.keys());
  return firstDropped && baseOf(repo, firstDropped);
}

function finish({ repo, ui }: Histedit, { rewrite, plan }: Run, template?: string): void {
  const { parent, keep } = plan.data;
  rewrite.checkout(changesetOf(repo, parent));
  const outcome = outcomeOf(repo, plan.replacements);
  const replacements: Replacement[] = [];
  for (const [id, successorIds] of keep ? [] : outcome.successors) {
    const [old, successors] = [findChangesets(repo, [id]), findChangesets(repo, successorIds)];
    if (old.length > 0 && successors.length === successorIds.length) replacements.push({ old, successors });
  }
  const temporary = findChangesets(repo, outcome.temporary);
  for (const changeset of temporary) {
    if (!changeset.hidden) replacements.push({ old: [changeset], successors: [] });
  }

  const newHead = keep ? undefined : newHeadOf(repo, outcome);
  const report = ui.capture(() => template && repo.printReplacements(replacements, template));
  rewrite.finish({ replacements, temporary, bookmarkMoves: newHead && new Map([[plan.origin, newHead]]) });
  ui.write(report);
  repo.metadata.remove(LAST_PLAN_FILE);
}

function advance(
  { ui }: Histedit,
  { plan }: Run,
  { parent, replacements }: RuleResult,
  root?: Changeset,
): void {
  const { verb } = plan.steps[plan.cursor];
  plan.replacements.push(...replacements);
  const wasEmpty = parent.id === plan.data.parent && !isFolding(verb) && !["drop", "base"].includes(verb);
  if (wasEmpty) unfoldNext(ui, plan, root?.isAncestorOf(parent) ? undefined : parent.id);
  plan.data.parent = parent.id;
}

function codecFor(repo: Repository, root: Changeset | undefined): PlanCodec<Rule, HisteditData> {
  return {
    file: STATE_FILE,
    format(plan) {
      // Only a histedit that stops needs a backup of its own: the final strip makes one too.
      if (root && plan.cursor < plan.steps.length && !repo.obsolescence.createsMarkers)
        plan.data.backup ??= repo.writeBackup(root, changesetOf(repo, plan.origin), "histedit");
      return formatState(plan);
    },
    companions: { [MESSAGES_FILE]: ({ steps, cursor }) => formatMessages(steps.slice(cursor)) },
    parse(contents) {
      const plan = parseState(contents);
      return { ...plan, steps: withSavedMessages(repo, plan.steps) };
    },
  };
}

export function runnerFor(
  histedit: Histedit,
  { root, template, prepare }: RunOptions = {},
): PlanRunner<Rule, HisteditData> {
  const { repo, verbs } = histedit;
  /** What is left of the rule that this process has applied. */
  let conclude: (() => RuleResult) | undefined;
  return repo.plan<Rule, HisteditData>({
    name: "histedit",
    codec: codecFor(repo, root),
    progress: { topic: "editing", unit: "changes", itemOf: ({ verb, id }) => `${verb} ${id.slice(0, 12)}` },
    prepare({ rewrite, plan }) {
      const prepared = prepare?.(rewrite);
      if (!prepared) return;
      plan.steps.splice(0, plan.steps.length, ...prepared.rules);
      plan.replacements.push(...prepared.replacements);
    },
    isApplied(rule, run) {
      if (run.stopped === "merged" || (run.stopped === "unrecorded" && wasBegunByMercurial(rule, run)))
        return true;
      return repo.workingCopy.isDirty() && refuseChanges();
    },
    apply(rule, run) {
      const [context, verb] = [contextOf(histedit, run), verbs.get(rule.verb)];
      const result = verb.shortcut?.(context);
      if (!result) verb.start(context);
      conclude = () => {
        if (!result) verb.commit(context);
        return result ?? verb.conclude(context);
      };
    },
    commit(rule, run) {
      const result = conclude?.() ?? concludeStopped(verbs.get(rule.verb), contextOf(histedit, run));
      advance(histedit, run, result, root);
    },
    finish: (run) => finish(histedit, run, template),
    abort: undoWork,
  });
}

function engineOptions({ config }: Histedit): PlanOptions {
  return { singleTransaction: config.boolean("histedit", "singletransaction") };
}

/** Carries out a new plan for the changesets from `root` to the working copy's parent. */
export function startHistedit(
  histedit: Histedit,
  root: Changeset,
  rules: Rule[],
  { keep = false, template, prepare }: { readonly keep?: boolean } & Omit<RunOptions, "root">,
): void {
  const { repo } = histedit;
  // The plan's own changesets were looked at before it was written.
  for (const { verb, id } of rules)
    if (verb === "base") repo.workingCopy.requireNoObstacles(changesetOf(repo, id));
  const plan = { steps: rules, data: { parent: baseOf(repo, root).id, keep } };
  runnerFor(histedit, { root, template, prepare }).start(plan, engineOptions(histedit));
}

export function continueHistedit(histedit: Histedit, template: string | undefined): void {
  runnerFor(histedit, { template }).continue(engineOptions(histedit));
}
