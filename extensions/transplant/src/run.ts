// Starts a transplant, goes on with one that stopped, or gives it up.
import { type Changeset, HgError, type Invocation, type PlanEnding, type PlanRunner } from "amalgam-hg";
import { type Series, transplantCodec } from "./codec.ts";
import { checksumOf, readNotes } from "./journal.ts";
import type { Selection, Settings } from "./settings.ts";
import { type Run, Steps } from "./steps.ts";

/** Refuses before the first editor opens. Each patch is checked again in its turn, and only then if filtered. */
function requireNoObstacles(
  { repo }: Invocation,
  changesets: readonly Changeset[],
  settings: Settings,
): void {
  const { workingCopy } = repo;
  if (settings.filter || changesets.length < 2) return;
  for (const changeset of changesets.filter(({ parents }) => parents.length < 2 || settings.parent)) {
    const path = changeset.files.find((file) => workingCopy.blocksCheckoutOf(file, changeset));
    if (path === undefined || settings.transplants.isApplied(changeset.id, workingCopy.parent)) continue;
    const hint = `move what is in the way of ${path}`;
    throw new HgError(
      "state",
      `untracked files in working directory conflict with files in ${changeset.shortId}`,
      { hint },
    );
  }
}

/** A filter, the user in the editor and a hook at the end may all look at the patched files. */
function needsDisk({ config }: Invocation, { filter, edit }: Settings): boolean {
  const isHooked = config
    .items("hooks")
    .some(([name, command]) => command && /^pretxnclose(\.|$)/.test(name));
  return Boolean(filter) || edit || isHooked;
}

/** Finds out whether the working copy holds the journal's changeset, and refuses if it holds anything else. */
function takeUp({ repo, rewrite, plan, stopped }: Run): void {
  const { parent, data } = plan;
  if (!data.latest) return;
  if (rewrite.parent.id !== parent)
    throw new HgError("abort", `working directory not at transplant parent ${parent}`);
  if (!data.latest.isFinished && (stopped === "merged" || stopped === "unrecorded")) return;
  repo.workingCopy.requireClean({
    hint: "the transplant stopped between two changesets, so these changes are no part of it",
  });
  data.latest = { journal: data.latest.journal, isFinished: true };
}

function giveUp({ repo, discard }: PlanEnding<string, Series>): void {
  const { workingCopy } = repo;
  const { added } = readNotes(repo);
  // A file that the user has changed since is their work, and stays.
  workingCopy.remove(workingCopy.status().added.filter((path) => added[path] === checksumOf(repo, path)));
  discard(workingCopy.parent);
}

function runnerFor(invocation: Invocation, settings: Settings, steps: Steps): PlanRunner<string, Series> {
  let isResumed = false;
  const isApplied = (_id: string, { plan }: Run) => plan.data.latest?.isFinished === false;
  return invocation.repo.plan<string, Series>({
    name: "transplant",
    codec: transplantCodec(invocation, settings),
    prepare(run) {
      isResumed = run.stopped !== undefined;
      if (isResumed) takeUp(run);
    },
    isApplied,
    skip: (id, run) => !isApplied(id, run) && steps.skip(id, run),
    apply: (id, run) => steps.apply(id, run),
    commit: (_id, run) => steps.commit(run),
    async finish({ rewrite, plan }) {
      if (!isResumed || plan.data.descendants.length === 0) return;
      rewrite.materialize();
      rewrite.checkout((await steps.fetchDescendants(plan.data)) ?? rewrite.parent);
    },
    stop: giveUp,
  });
}

export async function startTransplant(
  invocation: Invocation,
  { changesets, merges }: Selection,
  settings: Settings,
): Promise<void> {
  requireNoObstacles(invocation, changesets, settings);
  const steps = new Steps(invocation, settings);
  const plan = { steps: changesets.map(({ id }) => id), data: { merges, descendants: [] } };
  const options = { singleTransaction: true, onDisk: needsDisk(invocation, settings) };
  await runnerFor(invocation, settings, steps).start(plan, options);
  settings.transplants.save();
  // As in Mercurial, the last pull is a transaction of its own.
  const last = await steps.fetchDescendants(plan.data);
  if (last) invocation.repo.workingCopy.update(last);
}

export async function continueTransplant(invocation: Invocation, settings: Settings): Promise<void> {
  const steps = new Steps(invocation, settings);
  const runner = runnerFor(invocation, settings, steps);
  const plan = runner.read();
  // Before anything is committed, so that the series is still whole if one of them cannot be found.
  const rest = plan.steps.slice(plan.data.latest?.isFinished ? 0 : 1).map((id) => steps.find(id));
  requireNoObstacles(invocation, rest, settings);
  await runner.continue({ onDisk: needsDisk(invocation, settings) }, plan);
  settings.transplants.save();
}

export function stopTransplant(invocation: Invocation, settings: Settings): void {
  const { repo, ui } = invocation;
  runnerFor(invocation, settings, new Steps(invocation, settings)).stop();
  ui.status(
    `stopped the interrupted transplant\nworking directory is now at ${repo.workingCopy.parent.shortId}\n`,
  );
}
