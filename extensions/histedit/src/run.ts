import { type Changeset, findChangesets, type Replacement, type Repository, type Rewrite } from "amalgam-hg";
import { baseOf, changesetOf } from "./changesets.ts";
import { saveMessages, withSavedMessages } from "./messages.ts";
import { type Outcome, outcomeOf } from "./outcome.ts";
import { type Histedit, LAST_PLAN_FILE } from "./plan.ts";
import { formatState, type HisteditState, type Rule, readState, STATE_FILE } from "./state.ts";
import { type RuleContext, type RuleResult, refuseChanges } from "./verbs.ts";

interface RunOptions {
  readonly template?: string;
  /** The first of the edited changesets, when the histedit is new. Otherwise its first rule is half done. */
  readonly root?: Changeset;
}

function contextOf({ repo, ui }: Histedit, rewrite: Rewrite, state: HisteditState): RuleContext {
  const [{ verb, id, message }, next] = state.rules;
  const [changeset, parent] = [changesetOf(repo, id), changesetOf(repo, state.parent)];
  return { repo, ui, rewrite, changeset, parent, verb, message, nextVerb: next?.verb };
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
 * Whether a clean working copy shows that the first rule never began, as after a crash. To conclude the rule
 * would then drop its changeset. Only after `edit` or a conflict can the user have meant that.
 */
function neverBegan({ workingCopy }: Repository, state: HisteditState): boolean {
  const { id } = workingCopy.parent;
  if (workingCopy.mergedFiles().length > 0) return false;
  if (id === state.parent) return state.rules[0].verb !== "edit";
  return id === state.originalHead;
}

function resume(histedit: Histedit, context: RuleContext, state: HisteditState): RuleResult {
  const { repo, verbs } = histedit;
  const verb = verbs.get(context.verb);
  if (repo.workingCopy.isDirty()) {
    verb.commit(context);
    if (repo.workingCopy.isDirty()) refuseChanges();
  } else if (neverBegan(repo, state)) {
    return carryOut(histedit, context);
  }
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
  { keep = false, template }: { readonly keep?: boolean; readonly template?: string },
): void {
  const { repo } = histedit;
  const parent = baseOf(repo, root).id;
  const state = { parent, originalHead: repo.workingCopy.parent.id, keep, rules, replacements: [] };
  runHistedit(histedit, state, { root, template });
}

export function continueHistedit(histedit: Histedit, template: string | undefined): void {
  const state = readState(histedit.repo);
  runHistedit(histedit, { ...state, rules: withSavedMessages(histedit.repo, state.rules) }, { template });
}

function runHistedit(histedit: Histedit, state: HisteditState, { root, template }: RunOptions): void {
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
      const progress = ui.progress("editing", { unit: "changes", total: state.rules.length });
      try {
        for (let resuming = !root; state.rules.length > 0; resuming = false) {
          const context = contextOf(histedit, rewrite, state);
          progress.increment(1, `${context.verb} ${context.changeset.shortId}`);
          const { parent, replacements } = resuming
            ? resume(histedit, context, state)
            : carryOut(histedit, context);
          state.parent = parent.id;
          state.replacements.push(...replacements);
          state.rules.shift();
          rewrite.checkpoint();
        }
      } finally {
        progress.done();
      }
      finish(histedit, rewrite, state, template);
    },
  );
}
