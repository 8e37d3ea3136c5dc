// `amend --to`: replaces a changeset and its descendants without checking any of them out.
import {
  type Alterations,
  atMostOneOf,
  type Changeset,
  HgError,
  type Repository,
  withUpdatedHashes,
} from "amalgam-hg";
import { type Call, chooseEdits, trackEdits, withdrawEdits } from "./edits.ts";
import { type Outcome, tryEdits } from "./trial.ts";

/** What the options change in the target besides its files. */
function describedBy({ repo, options }: Call): Alterations {
  const { message, user, date } = repo.parseCommitFlags(options);
  const phase = atMostOneOf(options, "secret", "draft");
  const given = {
    message: message || undefined,
    user,
    date,
    phase,
    editForm: options.edit ? "commit.amend" : undefined,
  };
  return Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
}

function stackFrom(repo: Repository, revset: string): Changeset[] {
  const { workingCopy } = repo;
  repo.requireNoUnfinishedState();
  if (workingCopy.secondParent) throw new HgError("state", "cannot amend while merging");
  workingCopy.requireResolved();
  const [target, another] = revset ? repo.revs(revset) : [];
  if (!target || another) throw new HgError("input", "--to must name exactly one changeset");
  if (!target.isAncestorOf(workingCopy.parent) && !workingCopy.parent.isAncestorOf(target))
    throw new HgError(
      "input",
      `${target.shortId} is neither an ancestor nor a descendant of the working copy`,
    );
  repo.requireRewritable(
    [target].filter(({ rev, phase }) => rev < 0 || phase === "public"),
    "amend",
  );
  // A successor would bring a pruned changeset back, so orphans stay as they are.
  const orphans = repo.query`((descendants(${target}) - ${target}) & obsolete())::`;
  if (orphans.some(({ id }) => id === workingCopy.parent.id))
    throw new HgError("state", `an obsolete changeset lies between ${target.shortId} and the working copy`, {
      hint: "move the orphans first, with 'hg evolve' or 'hg rebase'",
    });
  const stack = repo.query`sort(descendants(${target}) - ${orphans})`;
  repo.requireRewritable(stack, "amend");
  return stack;
}

function replaceStack(
  call: Call,
  stack: readonly Changeset[],
  { changes }: Outcome,
  described: Alterations,
): string {
  const { repo, ui, config, options } = call;
  const date = config.boolean("rewrite", "update-timestamp") ? ui.parseDate("now") : undefined;
  const successors = new Map<string, Changeset>();
  repo.rewrite({ operation: "amend", atomic: true, allowDirty: true }, (rewrite) => {
    for (const old of stack) {
      // What follows is only moved, and `unamend` would take it back to its old parent.
      const { amend_source: _, unamend_source: __, ...extra } = old.extra;
      const successor = rewrite.replace(old, {
        snapshot: true,
        files: changes.get(old.id),
        message: withUpdatedHashes(repo, old.message, ({ id }) => successors.get(id)),
        extra: { ...extra, [old === stack[0] ? "amend_source" : "rebase_source"]: old.id },
        ...(old === stack[0] && { date, ...described }),
      });
      successors.set(old.id, successor);
    }
    rewrite.finish({ keepFiles: true, note: options.note && ui.fromLocal(options.note) });
  });
  return successors.get(stack[0].id)?.id ?? "";
}

export function amendTo(call: Call, revset: string): number {
  const { repo, ui, options } = call;
  for (const other of ["keep", "closeBranch"] as const) atMostOneOf(options, "to", other);
  atMostOneOf(options, "addremove", "interactive");
  if (options.interactive && !ui.interactive) throw new HgError("input", "running non-interactively");
  const described = describedBy(call);
  return repo.withLock(() => {
    const stack = stackFrom(repo, revset);
    const isLater = !stack[0].isAncestorOf(repo.workingCopy.parent);
    const edits = chooseEdits(call);
    if (edits.has(".hgsub"))
      throw new HgError("input", "--to cannot change subrepositories", { hint: "leave out .hgsub with -X" });
    const outcome = tryEdits(repo, edits, stack);
    const isChanged = outcome.changes.size > 0 || Object.keys(described).length > 0;
    if (isChanged) {
      const amended = replaceStack(call, stack, outcome, described);
      if (isLater) withdrawEdits(repo, edits);
      else if (options.addremove) trackEdits(repo, edits);
      const following = stack.length > 1 ? `, and rebased ${stack.length - 1} after it` : "";
      ui.status(`amended ${repo.describe(repo.lookup(amended), "amend")}${following}\n`);
    } else ui.status("nothing changed\n");
    for (const path of outcome.unplaced)
      ui.warn(`note: changes to ${path} stay uncommitted, since they take back those of a later changeset\n`);
    for (const { path } of repo.workingCopy.nested().filter((nested) => nested.isChanged))
      ui.warn(`note: changes to subrepository "${path}" stay uncommitted\n`);
    return isChanged ? 0 : 1;
  });
}
