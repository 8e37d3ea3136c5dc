import {
  atMostOneOf,
  type Changeset,
  COMMIT_FLAGS,
  type CommandCall,
  defineCommand,
  HgError,
  type NewPlan,
  type OptionValues,
  type PlanRunner,
} from "amalgam-hg";
import { withoutDuplicates, withoutMerges } from "./selection.ts";
import { GRAFT_STATE, type GraftData, type GraftPlan } from "./state.ts";
import { announce, Conflict, graftInMemory, graftSteps } from "./steps.ts";

const OPTIONS = {
  rev: { short: "r", type: "list", valueName: "REV", help: "the changesets to copy" },
  base: {
    type: "string",
    valueName: "REV",
    advanced: true,
    help: "measure the changes from REV, not the parent",
  },
  to: { type: "string", valueName: "REV", help: "graft onto REV, and leave the working copy alone" },
  continue: { short: "c", type: "boolean", help: "go on with an interrupted graft" },
  stop: { type: "boolean", help: "end an interrupted graft, keeping what is done" },
  abort: { type: "boolean", help: "undo an interrupted graft" },
  edit: { short: "e", type: "boolean", help: "edit each message" },
  log: { type: "boolean", help: "name the original at the end of each message" },
  noCommit: { type: "boolean", help: "leave the changes uncommitted" },
  force: { short: "f", type: "boolean", help: "graft ancestors and earlier grafts too" },
  currentdate: COMMIT_FLAGS.currentdate,
  currentuser: COMMIT_FLAGS.currentuser,
  date: COMMIT_FLAGS.date,
  user: COMMIT_FLAGS.user,
  tool: {
    short: "t",
    type: "string",
    valueName: "TOOL",
    help: "the merge tool for files that both sides changed",
  },
  dryRun: { short: "n", type: "boolean", help: "say what would happen, and change nothing" },
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

type Runner = PlanRunner<string, GraftData>;

const NOTHING_TO_GRAFT = 255;
const NEED_A_COMMIT = ["edit", "currentuser", "currentdate", "log"] as const;
const NEED_A_STEP = ["edit", "log", "user", "date", "currentdate", "currentuser", "rev", "dryRun"] as const;

function givenSettings({ repo, ui, options }: Call) {
  const { date } = repo.parseCommitFlags(options);
  return {
    user: options.currentuser ? ui.toLocal(ui.username()) : options.user,
    date: date && `${date.time} ${date.offset}`,
    base: options.base,
    log: options.log,
    noCommit: options.noCommit,
  };
}

function resumedPlan(call: Call, runner: Runner): GraftPlan {
  const { options, args } = call;
  if (args.length + options.rev.length > 0)
    throw new HgError("input", "can't specify --continue and revisions");
  const plan = runner.read();
  const saved = Object.entries(plan.data).filter(([, value]) => value);
  return { ...plan, data: { ...givenSettings(call), ...Object.fromEntries(saved) } };
}

function newPlan(call: Call, destination: Changeset | undefined): NewPlan<string, GraftData> {
  const { repo, options, args } = call;
  const settings = givenSettings(call);
  const revsets = [...args, ...options.rev];
  if (revsets.length === 0) throw new HgError("input", "no revisions specified");
  repo.requireNoUnfinishedState();
  if (!destination) repo.workingCopy.requireClean();
  const named = repo.revs(revsets);
  if (options.base && named.length > 1) throw new HgError("input", "only one revision allowed with --base ");
  const candidates = options.base ? named : withoutMerges(repo, named);
  const sources =
    options.force || options.base
      ? candidates
      : withoutDuplicates(repo, candidates, destination ?? repo.workingCopy.parent);
  return { steps: sources.map(({ id }) => id), data: settings };
}

async function graft(call: Call, runner: Runner): Promise<number> {
  const { repo, ui, options } = call;
  const resumed = options.continue ? resumedPlan(call, runner) : undefined;
  const destination = options.to ? repo.changeset(options.to) : undefined;
  const plan = resumed ?? newPlan(call, destination);
  if (plan.steps.length === 0) return NOTHING_TO_GRAFT;
  if (options.dryRun) {
    for (const id of plan.steps) announce(repo, id);
    return 0;
  }
  if (destination) {
    graftInMemory(repo, destination, plan, options);
    return 0;
  }
  try {
    // Mercurial names the changeset before it looks for conflicts that are left.
    if (resumed) announce(repo, plan.steps[0]);
    await (resumed
      ? runner.continue({ tool: options.tool }, resumed)
      : runner.start(plan, { tool: options.tool }));
    return 0;
  } catch (error) {
    if (!(error instanceof Conflict)) throw error;
    ui.warn(`abort: ${error.message}\n(use 'hg resolve' and 'hg graft --continue')\n`, "ui.error");
    return 1;
  }
}

function endGraft({ repo, ui }: Call, runner: Runner, way: "abort" | "stop"): void {
  const isAbort = way === "abort";
  if (!repo.metadata.exists(GRAFT_STATE))
    throw new HgError("state", isAbort ? "no interrupted graft to abort" : "no interrupted graft found");
  runner[way]();
  ui.status(isAbort ? "graft aborted\n" : "stopped the interrupted graft\n");
  ui.status(`working directory is now at ${repo.workingCopy.parent.shortId}\n`);
}

export default defineCommand({
  name: "graft",
  summary: "copy changesets onto the working copy's parent",
  usage: "[OPTION]... [-r REV]... REV...",
  examples: { "hg graft --log 42": "copy 42 here, and name it in the message" },
  description: `Merges in what each changeset changed, and commits it with the original's user, date and message. \
This is also known as cherry-picking or backporting. Merges, ancestors of the working copy and changesets that \
have been grafted here before are skipped; --force takes the last two anyway.

With --base, one changeset is grafted with all that changed between the base and it. That can graft a merge, \
squash a range, or back a change out.

At a conflict the graft stops: resolve it and run --continue, or run --abort or --stop. With --to, \
a conflict that the merge tool cannot settle by itself takes the whole graft back.

Returns 0 on success, 1 at a conflict, and 255 if there is nothing to graft.`,
  options: OPTIONS,
  run(call) {
    const { repo, ui, options, args } = call;
    if (args.length > 0 && options.rev.length > 0) {
      ui.warn("warning: inconsistent use of --rev might give unexpected revision ordering!\n");
    }
    const action = atMostOneOf(options, "abort", "stop", "continue");
    atMostOneOf(options, action ?? "noCommit", "to");
    for (const other of NEED_A_COMMIT) atMostOneOf(options, "noCommit", other);
    if (action === "abort" || action === "stop")
      for (const other of NEED_A_STEP) atMostOneOf(options, action, other);
    const runner = repo.plan(graftSteps(options));
    return repo.withLock(() =>
      action === "abort" || action === "stop" ? endGraft(call, runner, action) : graft(call, runner),
    );
  },
});
