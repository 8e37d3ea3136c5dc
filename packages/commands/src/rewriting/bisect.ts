import { HgError } from "@amalgam/base/errors";
import { printChangesets } from "@amalgam/query/log/changeset-printer";
import { type BisectStep, nextBisectStep } from "@amalgam/repo/bisect/search";
import {
  type BisectState,
  readBisectState,
  resetBisectState,
  writeBisectState,
} from "@amalgam/repo/bisect/state";
import { updateAndReport } from "@amalgam/repo/checkout/checkout";
import { update } from "@amalgam/repo/checkout/update";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { commonAncestor } from "@amalgam/store/revlog/graph";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";

const options = {
  reset: { short: "r", type: "boolean", help: "forget the search" },
  good: { short: "g", type: "boolean", help: "mark the changeset good" },
  bad: { short: "b", type: "boolean", help: "mark the changeset bad" },
  skip: { short: "s", type: "boolean", help: "mark the changeset as one that cannot be tested" },
  extend: { short: "e", type: "boolean", help: "go on into the other side of a merge" },
  command: { short: "c", type: "string", valueName: "CMD", help: "test each changeset with this command" },
  noupdate: { short: "U", type: "boolean", help: "leave the working copy where it is" },
} as const;

type Call = BuiltinCall<typeof options>;

const ACTIONS = ["bad", "command", "extend", "good", "reset", "skip"] as const;
const EXIT_SKIP = 125;
const EXIT_NOT_FOUND = 127;

function nextStep({ repo }: Call, state: BisectState): BisectStep {
  const missing = (["good", "bad"] as const).find((kind) => state[kind].length === 0);
  if (missing) throw new HgError("state", `cannot bisect (no known ${missing} revisions)`);
  return nextBisectStep(repo, state);
}

function visit({ repo, options }: Call, changeset: Changeset, move = updateAndReport): void {
  if (options.noupdate) return;
  repo.withWorkingCopyLock(() => {
    repo.services.checkUnfinished();
    repo.workingCopy.requireClean();
    move(repo, changeset, { clean: true });
  });
}

/** Where to go on from, if the search ended at a merge of which only one side was tested. */
function extension(
  { repo }: Call,
  state: BisectState,
  { revs, seeksGood }: BisectStep,
): Changeset | undefined {
  const { isMerge, parent1, parent2 } = repo.changeset(revs[0]);
  const tested = seeksGood ? state.bad : state.good;
  if (!isMerge || tested.includes(parent1.id) === tested.includes(parent2.id)) return undefined;
  return repo.changeset(commonAncestor(repo.changelog, parent1.rev, parent2.rev));
}

function printResult(call: Call, state: BisectState, step: BisectStep): void {
  const { ui, queries } = call;
  const sought = `first ${step.seeksGood ? "good" : "bad"} revision`;
  const isExact = step.revs.length === 1;
  ui.write(isExact ? `The ${sought} is:\n` : `Due to skipped revisions, the ${sought} could be any of:\n`);
  printChangesets(queries, step.revs);
  const ancestor = isExact && extension(call, state, step);
  if (!ancestor) return;
  ui.write("Not all ancestors of this changeset have been checked.\n");
  ui.write(`Use bisect --extend to continue the bisection from\nthe common ancestor, ${ancestor.shortId}.\n`);
}

function firstToTest({ repo, options }: Call, state: BisectState): Changeset {
  if (options.noupdate) {
    if (state.current.length > 0) return repo.changeset(state.current[0]);
    throw new HgError("state", "current bisect revision is unknown - start a new bisect to fix");
  }
  if (repo.workingCopy.isMerge) throw new HgError("state", "current bisect revision is a merge");
  return repo.workingCopy.parent1;
}

function verdictOf({ ui }: Call, command: string, { id }: Changeset): "good" | "bad" | "skip" {
  const status = ui.shell(command, { env: { HG_NODE: id } });
  if (status === EXIT_NOT_FOUND) throw new HgError("abort", `failed to execute ${command}`);
  if (status < 0) throw new HgError("abort", `${command} killed`);
  return status === 0 ? "good" : status === EXIT_SKIP ? "skip" : "bad";
}

function searchWithCommand(call: Call, command: string, state: BisectState, first: Changeset): BisectStep {
  const { repo, ui } = call;
  try {
    for (let changeset = first; ; ) {
      writeBisectState(repo, { ...state, current: [changeset.id] });
      const verdict = verdictOf(call, command, changeset);
      state[verdict].push(changeset.id);
      ui.status(`changeset ${call.queries.summaryLine(changeset, "bisect")}: ${verdict}\n`);
      const step = nextStep(call, state);
      changeset = repo.changeset(step.revs[0]);
      visit(call, changeset, update);
      if (step.remaining === 0) return step;
    }
  } finally {
    writeBisectState(repo, { ...state, current: [first.id] });
  }
}

function takeStep(call: Call, state: BisectState): void {
  const { repo, ui, options } = call;
  const step = nextStep(call, state);
  const { remaining } = step;
  if (remaining === 0 && !options.extend) {
    printResult(call, state, step);
    return;
  }
  const next = options.extend
    ? remaining === 0 && extension(call, state, step)
    : repo.changeset(step.revs[0]);
  if (!next) throw new HgError("state", "nothing to extend");
  const name = `changeset ${call.queries.summaryLine(next, "bisect")}`;
  if (options.extend) ui.write(`Extending search to ${name}\n`);
  else
    ui.write(
      `Testing ${name} (${remaining} changesets remaining, ~${Math.floor(Math.log2(remaining))} tests)\n`,
    );
  writeBisectState(repo, { ...state, current: [next.id] });
  visit(call, next);
}

/** Also understands the old spelling, `hg bisect good REV`. */
function readRequest({ ui, options, args }: Call) {
  const spelled = args.length > 1 && (["good", "bad", "reset"] as const).find((word) => word === args[0]);
  if (spelled) ui.warn("(use of 'hg bisect <cmd>' is deprecated)\n");
  else if (args.length > 1) throw new HgError("input", "incompatible arguments");
  const [action, other] = ACTIONS.filter((name) => options[name] || name === spelled);
  if (other) throw new HgError("input", `--${action} and --${other} are incompatible`);
  return { action, revset: args.at(-1) };
}

export default defineBuiltin({
  summary: "find the changeset that introduced a problem, by halving",
  usage: "[-gbsr] [-U] [-c CMD] [REV]",
  description: `Mark one changeset that has the problem --bad and one that does not --good. The working copy then moves
to a changeset between them. Test it and mark it, until the first bad changeset is found. Without REV, a mark
goes on the working copy's parent.

With --command the search runs by itself. The command finds the changeset in HG_NODE, and exits with 0 for
good, 125 to skip, 127 to stop the search, and anything else for bad.

  hg bisect --bad 34
  hg bisect --good 12
  hg bisect --command "make test"

The revsets bisect(good), bisect(pruned), bisect(range) and the like show how far the search has come.`,
  options,
  arguments: { max: 2 },
  run(call) {
    const { repo, queries, options } = call;
    const { action, revset } = readRequest(call);
    if (action === "reset") return resetBisectState(repo);
    const state = readBisectState(repo);
    const named = revset ? [...queries.revs(revset)].map((rev) => repo.changeset(rev)) : undefined;
    if (options.command) {
      const first = named ? named.at(-1) : firstToTest(call, state);
      if (!first) throw new HgError("input", "empty revision set");
      return printResult(call, state, searchWithCommand(call, options.command, state, first));
    }
    if (action === "good" || action === "bad" || action === "skip") {
      for (const { id } of named ?? [repo.workingCopy.parent1]) state[action].push(id);
      writeBisectState(repo, state);
      if (state.good.length === 0 || state.bad.length === 0) return;
    }
    return takeStep(call, state);
  },
});
