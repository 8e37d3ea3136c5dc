import {
  atMostOneOf,
  type Changeset,
  type CommandCall,
  defineCommand,
  HgError,
  type Invocation,
  type OptionValues,
  platform,
} from "amalgam-hg";
import { type Result, Results } from "./results.ts";
import { lastingPart, runInScratch } from "./scratch.ts";

const OPTIONS = {
  rev: { short: "r", type: "list", valueName: "REV", help: "the changesets to run it on" },
  jobs: { short: "j", type: "integer", valueName: "COUNT", help: "run this many at a time" },
  force: { short: "f", type: "boolean", help: "run it even where the result is remembered" },
  forget: { type: "boolean", help: "forget every result, and run nothing" },
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

function show(
  { repo, ui }: Invocation,
  changeset: Changeset,
  { exitCode, output }: Result,
  isRemembered: boolean,
): void {
  const outcome = exitCode === 0 ? "passed" : "failed";
  const notes = [
    exitCode > 0 && `status ${exitCode}`,
    exitCode < 0 && `signal ${-exitCode}`,
    isRemembered && "remembered",
  ].filter(Boolean);
  const line = `${ui.label(outcome, `run.${outcome}`)} ${repo.describe(changeset, "run")}${notes.length > 0 ? ` (${notes.join(", ")})` : ""}\n`;
  if (exitCode === 0) ui.status(line);
  else ui.write(line);
  if (output && (exitCode === 0 ? ui.verbose : !ui.quiet))
    ui.write(`  ${output.replace(/\n$/, "").replaceAll("\n", "\n  ")}\n`);
  ui.flush();
}

function widthOf({ config, options }: Call): number {
  const configured = config.boolean("worker", "enabled") ? config.integer("worker", "numcpus") : 1;
  const width = options.jobs ?? configured ?? platform.shell.processorCount();
  if (width < 1) throw new HgError("input", "the number of jobs must be at least 1");
  return width;
}

async function runOnAll(call: Call, command: string, changesets: readonly Changeset[]): Promise<number> {
  const { repo, ui, options } = call;
  const width = widthOf(call);
  const results = new Results(repo);
  results.prepare(changesets);
  const found = new Map<string, Result>();
  // Of the changesets that have the same files, the first stands for all.
  const untried = new Map<string, Changeset>();
  for (const changeset of changesets) {
    const fingerprint = results.fingerprintOf(changeset);
    const known = options.force ? undefined : results.of(changeset).find((each) => each.command === command);
    if (known) found.set(fingerprint, known);
    else if (!untried.has(fingerprint)) untried.set(fingerprint, changeset);
  }
  let [shown, failures] = [0, 0];
  const showInOrder = () => {
    for (; shown < changesets.length; shown++) {
      const fingerprint = results.fingerprintOf(changesets[shown]);
      const result = found.get(fingerprint);
      if (!result) return;
      if (result.exitCode !== 0) failures++;
      show(call, changesets[shown], result, untried.get(fingerprint) !== changesets[shown]);
    }
  };
  showInOrder();
  await runInScratch(call, { command, changesets: [...untried.values()], width }, (changeset, result) => {
    results.set(changeset, command, lastingPart(result));
    found.set(results.fingerprintOf(changeset), result);
    showInOrder();
  });
  ui.status(`${changesets.length - failures} passed, ${failures} failed\n`);
  return failures > 0 ? 1 : 0;
}

export default defineCommand({
  name: "run",
  summary: "run a command on each changeset, in scratch checkouts",
  usage: "[-r REV]... [OPTION]... -- COMMAND [ARGUMENT]...",
  examples: {
    "hg run -- make test": "test each changeset of the stack",
    "hg run -r 'draft()' 'make && make check'": "build and check every draft",
  },
  description: `Runs COMMAND at the root of a fresh copy of each changeset's files, several at a time, and leaves the working \
copy alone. A COMMAND of one word is a line for the shell. It has no input, and gets HG_NODE, and the working copy's root \
in HG_ROOT. Without --rev it runs on the unpublished ancestors and descendants of the working copy.

The output of a failure is shown, and with --verbose all output. A result is remembered by the command and the contents \
of the files, so it outlasts a rewrite that leaves those as they were. 'hg smartlog' and {runs} show it.

Returns 0 if the command passed everywhere, and otherwise 1.`,
  options: OPTIONS,
  run(call) {
    const { repo, options, args } = call;
    for (const other of ["rev", "jobs", "force"] as const) atMostOneOf(options, "forget", other);
    if (options.forget && args.length > 0)
      throw new HgError("input", "cannot specify both --forget and a command");
    if (options.forget) return new Results(repo).forgetAll();
    const command = args.length === 1 ? args[0] : args.map(platform.shell.quote).join(" ");
    if (!command.trim())
      throw new HgError("input", "no command specified", { hint: "use 'hg run -- COMMAND'" });
    const named =
      options.rev.length > 0 ? repo.revs(options.rev) : repo.query`sort((::. + .::) and not public())`;
    const changesets = named.filter(({ rev }) => rev >= 0);
    if (changesets.length === 0)
      throw new HgError("input", "no changesets to run it on", { hint: "name some with --rev" });
    return runOnAll(call, command, changesets);
  },
});
