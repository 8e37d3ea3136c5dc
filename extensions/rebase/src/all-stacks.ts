// Each stack is tried in memory, and then rebased by itself, so that one which conflicts holds up no other.
import { type Changeset, findChangesets, type Invocation, isHgError, type Repository } from "amalgam-hg";
import { prepareRebase } from "./prepare.ts";
import { runRebase, tryRebase } from "./run.ts";
import { requireDefaultAllowed, type StartOptions } from "./start.ts";
import { STATE_FILE } from "./state.ts";

/** By hashes, since each rebase may renumber the changesets. */
interface Stack {
  readonly ids: readonly string[];
  readonly destination: string;
}

/** Groups the changesets that are joined by parents among them. Each group is oldest first. */
function connectedGroups(changesets: readonly Changeset[]): Changeset[][] {
  const groups = new Map<string, Changeset[]>();
  for (const changeset of changesets) {
    const [group = [], joined] = new Set(
      changeset.parents.flatMap(({ id }) => (groups.has(id) ? [groups.get(id)] : [])),
    );
    for (const member of [...(joined ?? []), changeset]) {
      group.push(member);
      groups.set(member.id, group);
    }
  }
  return [...new Set(groups.values())].map((group) => group.sort((left, right) => left.rev - right.rev));
}

/** The stacks that have somewhere to go. */
function stacksBehind(repo: Repository, given: Changeset | undefined): Stack[] {
  const work = repo.query`sort(not public() - ::${given ? [given] : []})`;
  return connectedGroups(work).flatMap((members) => {
    const [base] = repo.query`max(parents(roots(${members})))`;
    if (!base) return [];
    const branch = `literal:${repo.ui.toLocal(base.branch)}`;
    const destination = given ?? repo.query`max(${base}:: and public() and branch(${branch}))`[0];
    if (destination?.branch !== base.branch || destination.id === base.id) return [];
    return { ids: members.map(({ id }) => id), destination: destination.id };
  });
}

/** Gives the reason if the stack stays where it is. */
function moveStack(invocation: Invocation, stack: Stack, { tool, dryRun }: StartOptions): string | undefined {
  const { repo, ui } = invocation;
  const destination = repo.lookup(stack.destination);
  const moves = findChangesets(repo, stack.ids).map((source) => ({ source, destination }));
  const mode = { collapse: false, keep: false, keepBranches: true, keepEmpty: true };
  try {
    const plan = prepareRebase(invocation, moves, mode);
    if (!plan) return "nothing in it can move";
    const trial = { isClean: false };
    const report = ui.capture(() => {
      trial.isClean = tryRebase(invocation, plan, tool);
    });
    if (!trial.isClean) return "it would conflict";
    ui.write(report);
    if (!dryRun) runRebase(invocation, plan, { tool, repeated: true });
    return undefined;
  } catch (error) {
    if (!isHgError(error) || error.kind === "storage" || repo.metadata.exists(STATE_FILE)) throw error;
    return error.message;
  }
}

/** Gives 1 if there was nothing to rebase, or a stack had to stay. */
export function rebaseAllStacks(invocation: Invocation, options: StartOptions): number {
  const { repo, ui } = invocation;
  return repo.withLock(() => {
    repo.requireNoUnfinishedState();
    if (!options.dryRun) repo.workingCopy.requireClean();
    if (!options.dest) requireDefaultAllowed(invocation);
    const stacks = stacksBehind(repo, options.dest ? repo.changeset(options.dest) : undefined);
    if (stacks.length === 0) {
      ui.status("nothing to rebase - no stack is behind its destination\n");
      return 1;
    }
    const left = stacks.flatMap((stack) => {
      const reason = moveStack(invocation, stack, options);
      return reason === undefined ? [] : { ...stack, reason };
    });
    ui.status(
      `${options.dryRun ? "would rebase" : "rebased"} ${stacks.length - left.length} of ${stacks.length} stacks\n`,
    );
    for (const { ids, destination, reason } of left) {
      const members = findChangesets(repo, ids);
      const sources = repo.query`roots(${members})`.map(({ shortId }) => `-s ${shortId}`).join(" ");
      ui.warn(`left in place: ${repo.describe(members[members.length - 1], "rebase")}: ${reason}\n`);
      ui.warn(`(use 'hg rebase ${sources} -d ${destination.slice(0, 12)} --keepbranches' to move it)\n`);
    }
    return left.length > 0 ? 1 : 0;
  });
}
