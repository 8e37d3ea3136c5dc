import { type CommandCall, defineCommand, HgError, type OptionValues } from "amalgam-hg";
import { Shelves } from "../storage/shelves.ts";
import { abortUnshelve, continueUnshelve, runnerFor, unshelve } from "./run.ts";
import { DamagedState, type UnshelvePlan } from "./state.ts";

const OPTIONS = {
  abort: { short: "a", type: "boolean", help: "give up an unshelve that stopped at conflicts" },
  continue: { short: "c", type: "boolean", help: "finish an unshelve that stopped at conflicts" },
  interactive: {
    short: "i",
    type: "boolean",
    advanced: true,
    help: "choose the changes, and leave the rest shelved",
  },
  keep: { short: "k", type: "boolean", help: "keep the shelf afterwards" },
  name: { short: "n", type: "string", valueName: "NAME", help: "the shelf to bring back" },
  tool: {
    short: "t",
    type: "string",
    valueName: "TOOL",
    help: "the merge tool for files that both sides changed",
  },
  date: { type: "string", valueName: "DATE", advanced: true, help: "the date of temporary commits" },
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

function readPlan({ repo, options }: Call): UnshelvePlan {
  const runner = runnerFor(repo);
  try {
    return runner.read();
  } catch (error) {
    if (options.continue || !(error instanceof DamagedState)) throw error;
  }
  runner.clear();
  throw new HgError(
    "abort",
    "could not read shelved state file, your working copy may be in an unexpected state\n" +
      "please update to some commit\n",
  );
}

function resume(call: Call, names: readonly string[]): void {
  const { repo, ui, options } = call;
  if (options.abort && options.continue) throw new HgError("input", "cannot use both abort and continue");
  if (names.length > 0)
    throw new HgError("input", "cannot combine abort/continue with naming a shelved change");
  if (options.abort && options.tool) ui.warn("tool option will be ignored\n");
  const plan = readPlan(call);
  if (options.abort) abortUnshelve(repo, plan);
  else if (options.interactive) throw new HgError("input", "cannot use both continue and interactive");
  else continueUnshelve(repo, plan, options.keep);
}

function start({ repo, ui, options }: Call, names: readonly string[]): void {
  repo.requireNoUnfinishedState();
  if (options.interactive && options.keep)
    throw new HgError("input", "--keep on --interactive is not yet supported");
  if (names.length > 1) throw new HgError("input", "can only unshelve one change at a time");
  const shelves = new Shelves(repo);
  const name = names[0] ?? shelves.list().at(0)?.name;
  if (name === undefined) throw new HgError("state", "no shelved changes to apply!");
  if (names.length === 0) ui.status(`unshelving change '${name}'\n`);
  shelves.require(name);
  const date = options.date ? ui.parseDate(options.date) : undefined;
  unshelve(repo, { name, date, interactive: options.interactive, tool: options.tool }, options.keep);
}

export default defineCommand({
  name: "unshelve",
  summary: "bring shelved changes back into the working copy",
  usage: "[OPTION]... [[-n] SHELVED]",
  description: `Applies the named shelf, or the newest, on top of the working copy and its uncommitted changes. If
that conflicts, resolve the files and run --continue, or run --abort to return to how things were.

Once it is applied, the shelf moves to .hg/shelve-backup, which holds the newest shelve.maxbackups (10).`,
  options: OPTIONS,
  complete: (repo, { option = "name" }) => (option === "name" ? new Shelves(repo).names() : undefined),
  run(call) {
    const { repo, options, args } = call;
    const names = options.name ? [...args, options.name] : args;
    const step = options.abort || options.continue ? resume : start;
    repo.workingCopy.withLock(() => step(call, names));
  },
});
