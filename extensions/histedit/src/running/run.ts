import {
  type Changeset,
  findChangesets,
  type Replacement,
  type Repository,
  type Rewrite,
  type StoppedStep,
} from "amalgam-hg";
import { baseOf, changesetOf } from "../plan/changesets.ts";
import { unfoldNext } from "../plan/fold.ts";
import { type Histedit, LAST_PLAN_FILE } from "../plan/plan.ts";
import {
  formatState,
  type HisteditState,
  type Preparation,
  type Rule,
  readState,
  STATE_FILE,
  type Step,
} from "../plan/state.ts";
import { isFolding, type RuleContext, type RuleResult, refuseChanges } from "../plan/verbs.ts";
import { saveMessages, withSavedMessages } from "./messages.ts";
import { type Outcome, outcomeOf } from "./outcome.ts";

interface RunOptions {
  readonly template?: string;
  /** The first of the edited changesets, when the histedit is new. Otherwise its first rule is half done. */
  readonly root?: Changeset;
  readonly prepare?: Preparation;
}

function contextOf({ repo, ui }: Histedit, rewrite: Rewrite, state: HisteditState): RuleContext {
  const [{ verb, id, message }, next] = state.rules;
  const [changeset, parent] = [changesetOf(repo, id), changesetOf(repo, state.parent)];
  const record = (step: Step) => void state.replacements.push(step);
  return { repo, ui, rewrite, changeset, parent, verb, message, nextVerb: next?.verb, record };
}

function carryOut({ verbs }: Histedit, context: RuleContext): RuleResult {
  const verb = verbs.get(context.verb);
  const result = verb.shortcut?.(context);
  if (result) return result;
  verb.start(context);
  verb.commit(context);
  return verb.conclude(context);
}

/**
 * Mercurial keeps no record of how far a rule has come. To conclude one that never began would drop its changeset,
 * so it counts as begun only after `edit`, or if the user has committed something for it.
 */
function wasBegunByMercurial({ rewrite, changeset, verb }: RuleContext, state: HisteditState): boolean {
  const { id } = rewrite.parent;
  if (id === state.parent) return verb === "edit";
  return id !== state.originalHead || id === changeset.id;
}

/** What the user committed by hand, in the place of a secret changeset, holds its changes. */
function keepPiecesSecret({ repo, rewrite, changeset, parent }: RuleContext): void {
  if (changeset.phase !== "secret") return;
  const pieces = repo.query`only(${rewrite.parent}, ${parent}) and draft()`;
  if (pieces.length > 0) repo.setPhase(pieces, "secret");
}

/** Takes up the rule at which the histedit stopped. */
function resume(
  histedit: Histedit,
  context: RuleContext,
  state: HisteditState,
  step: StoppedStep,
): RuleResult {
  const { workingCopy } = histedit.repo;
  const verb = histedit.verbs.get(context.verb);
  if (step !== "merged" && !(step === "unrecorded" && wasBegunByMercurial(context, state))) {
    if (workingCopy.isDirty()) refuseChanges();
    return carryOut(histedit, context);
  }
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

function finish({ repo, ui }: Histedit, rewrite: Rewrite, state: HisteditState, template?: string): void {
  rewrite.checkout(changesetOf(repo, state.parent));
  const outcome = outcomeOf(repo, state.replacements);
  const replacements: Replacement[] = [];
  for (const [id, successorIds] of state.keep ? [] : outcome.successors) {
    const [old, successors] = [findChangesets(repo, [id]), findChangesets(repo, successorIds)];
    if (old.length > 0 && successors.length === successorIds.length) replacements.push({ old, successors });
  }
  for (const changeset of findChangesets(repo, outcome.temporary)) {
    if (!changeset.hidden) replacements.push({ old: [changeset], successors: [] });
  }

  const newHead = state.keep ? undefined : newHeadOf(repo, outcome);
  const report = ui.capture(() => template && repo.printReplacements(replacements, template));
  rewrite.finish({ replacements, bookmarkMoves: newHead && new Map([[state.originalHead, newHead]]) });
  ui.write(report);
  repo.metadata.remove(LAST_PLAN_FILE);
  saveMessages(repo, []);
}

/** Carries out a new plan for the changesets from `root` to the working copy's parent. */
export function startHistedit(
  histedit: Histedit,
  root: Changeset,
  rules: Rule[],
  { keep = false, template, prepare }: { readonly keep?: boolean } & Omit<RunOptions, "root">,
): void {
  const { repo } = histedit;
  const parent = baseOf(repo, root).id;
  // The plan's own changesets were looked at before it was written.
  for (const { verb, id } of rules)
    if (verb === "base") repo.workingCopy.requireNoObstacles(changesetOf(repo, id));
  const state = { parent, originalHead: repo.workingCopy.parent.id, keep, rules, replacements: [] };
  runHistedit(histedit, state, { root, template, prepare });
}

export function continueHistedit(histedit: Histedit, template: string | undefined): void {
  const state = readState(histedit.repo);
  runHistedit(histedit, { ...state, rules: withSavedMessages(histedit.repo, state.rules) }, { template });
}

function runHistedit(
  histedit: Histedit,
  state: HisteditState,
  { root, template, prepare }: RunOptions,
): void {
  const { repo, ui, config } = histedit;
  const contents = () => {
    // Only a histedit that stops needs a backup of its own: the final strip makes one too.
    if (root && state.rules.length > 0 && !repo.obsolescence.createsMarkers) {
      state.backup ??= repo.writeBackup(root, changesetOf(repo, state.originalHead), "histedit");
    }
    saveMessages(repo, state.rules);
    return formatState(state);
  };
  const singleTransaction = config.boolean("histedit", "singletransaction");

  repo.rewrite(
    { operation: "histedit", state: { file: STATE_FILE, contents }, singleTransaction },
    (rewrite) => {
      Object.assign(state, prepare?.(rewrite));
      let stopped = root ? undefined : rewrite.resume();
      const progress = ui.progress("editing", { unit: "changes", total: state.rules.length });
      try {
        for (; state.rules.length > 0; stopped = undefined) {
          const context = contextOf(histedit, rewrite, state);
          progress.increment(1, `${context.verb} ${context.changeset.shortId}`);
          const { parent, replacements } = stopped
            ? resume(histedit, context, state, stopped)
            : carryOut(histedit, context);
          state.replacements.push(...replacements);
          state.rules.shift();
          const wasEmpty =
            parent.id === state.parent &&
            !isFolding(context.verb) &&
            !["drop", "base"].includes(context.verb);
          if (wasEmpty && !root?.isAncestorOf(parent)) unfoldNext(ui, state);
          state.parent = parent.id;
          rewrite.checkpoint();
        }
      } finally {
        progress.done();
      }
      finish(histedit, rewrite, state, template);
    },
  );
}
