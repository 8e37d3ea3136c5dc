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
  const stack = repo.query`sort(descendants(${target}))`;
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
      const successor = rewrite.replace(old, {
        snapshot: true,
        files: changes.get(old.id),
        message: withUpdatedHashes(repo, old.message, ({ id }) => successors.get(id)),
        extra: { ...old.extra, amend_source: old.id },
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
  const described = describedBy(call);
  return repo.withLock(() => {
    const stack = stackFrom(repo, revset);
    const isLater = !stack[0].isAncestorOf(repo.workingCopy.parent);
    const edits = chooseEdits(call);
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
    return isChanged ? 0 : 1;
  });
}
