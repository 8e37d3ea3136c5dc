// A fold first commits its changeset as a temporary child of the one above, and then combines the two. The
// temporary changeset's hash is part of what Mercurial records, and a stopped fold is resumed from it.
import { type Changeset, type CommitDate, type CommitOptions, HgError, type Ui } from "amalgam-hg";
import type { HisteditPlan } from "./state.ts";
import type { RuleContext, RuleResult } from "./verbs.ts";

function laterDate(left: CommitDate, right: CommitDate): CommitDate {
  return (left.time - right.time || left.offset - right.offset) >= 0 ? left : right;
}

export function refuseFoldIntoPublic(target: Changeset): void {
  if (target.phase === "public")
    throw new HgError("parse", `cannot fold into public change ${target.shortId}`);
}

/** @param between What the user committed while the fold was stopped. */
function combinedOptions(context: RuleContext, between: readonly Changeset[]): CommitOptions {
  const { repo, changeset, parent, verb, nextVerb, message } = context;
  const isRoll = verb === "roll";
  const date = isRoll ? parent.date : laterDate(parent.date, changeset.date);
  const messages = [parent, ...between, changeset].map(({ message }) => message);
  return {
    message: message ?? (isRoll ? parent.message : `${messages.join("\n***\n")}\n`),
    user: parent.user,
    date: repo.config.boolean("rewrite", "update-timestamp") ? undefined : date,
    extra: { ...parent.extra, histedit_source: `${parent.id},${changeset.id}` },
    phase: changeset.phase === "secret" ? "secret" : parent.phase,
    // Of several folds in a row, only the last asks for a message.
    editForm: isRoll || nextVerb === "fold" || message !== undefined ? undefined : "histedit.fold",
  };
}

export function concludeFold(context: RuleContext): RuleResult {
  const { repo, ui, rewrite, changeset, parent } = context;
  const temporary = rewrite.parent;
  const unfolded = { parent: temporary, replacements: [{ old: changeset.id, successors: [temporary.id] }] };
  if (temporary.id === parent.id) {
    ui.warn(`${changeset.shortId}: empty changeset\n`);
    return unfolded;
  }
  if (!parent.isAncestorOf(temporary)) {
    const reason = `working copy is not a descendant of previous commit ${parent.shortId}`;
    ui.warn(`${changeset.shortId}: cannot fold - ${reason}\n`);
    return unfolded;
  }
  refuseFoldIntoPublic(parent);
  const between = repo.query`${parent}::${temporary} - ${[parent, temporary]}`;
  context.record(unfolded.replacements[0]);
  const combined = rewrite.combine(parent, temporary, combinedOptions(context, between));
  const absorbed = [parent, temporary, ...between].map(({ id }) => ({ old: id, successors: [combined.id] }));
  return { parent: combined, replacements: absorbed };
}

/**
 * When a changeset has turned out empty, what was to be folded into it must not reach one outside the plan. If their
 * message was given in advance it reaches none, since that message would take the place of another's.
 * @param parent What the next rule builds on. Undefined if that is known to be one of the plan's own.
 */
export function unfoldNext(
  ui: Ui,
  { steps, cursor, replacements }: Pick<HisteditPlan, "steps" | "cursor" | "replacements">,
  parent: string | undefined,
): void {
  let index = cursor + 1;
  while (steps[index]?.verb === "drop") index++;
  const next = steps[index];
  if (next?.verb !== "fold" && next?.verb !== "roll") return;
  const { message } = steps[cursor];
  const isInPlan = () => !parent || replacements.findLast(({ successors }) => successors.includes(parent));
  if (message === undefined && isInPlan()) return;
  ui.warn(`${next.id.slice(0, 12)}: nothing is left to ${next.verb} it into, so it is picked\n`);
  steps[index] = { ...next, verb: message === undefined ? "pick" : "mess", message };
}
