import {
  type BisectionMarks,
  type Changeset,
  type CommandCall,
  defineCommand,
  HgError,
  type OptionValues,
} from "amalgam-hg";
import { type BisectStep, changesetOf, extensionOf, nextStep, withinSearch } from "./search.ts";

const OPTIONS = {
  reset: { short: "r", type: "boolean", help: "forget the search" },
  good: { short: "g", type: "boolean", help: "mark the changeset good" },
  bad: { short: "b", type: "boolean", help: "mark the changeset bad" },
  skip: { short: "s", type: "boolean", help: "mark the changeset as one that cannot be tested" },
  extend: { short: "e", type: "boolean", help: "go on into the other side of a merge" },
  command: { short: "c", type: "string", valueName: "CMD", help: "test each changeset with this command" },
  noupdate: { short: "U", type: "boolean", help: "leave the working copy where it is" },
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

const ACTIONS = ["bad", "command", "extend", "good", "reset", "skip"] as const;
const EXIT_SKIP = 125;
const EXIT_NOT_FOUND = 127;

type Verdict = "good" | "bad" | "skip";

function marked(marks: BisectionMarks, verdict: Verdict, changesets: readonly Changeset[]): BisectionMarks {
  return { ...marks, [verdict]: [...marks[verdict], ...changesets.map(({ id }) => id)] };
}

function visit({ repo, options }: Call, changeset: Changeset): void {
  if (options.noupdate) return;
  const { workingCopy } = repo;
  workingCopy.withLock(() => {
    repo.requireNoUnfinishedState();
    workingCopy.requireClean();
    const counts = workingCopy.checkout(changeset, { clean: true });
    if (!options.command) repo.printCounts(counts);
  });
}

function printResult({ repo, ui }: Call, marks: BisectionMarks, step: BisectStep): void {
  const sought = `first ${step.seeksGood ? "good" : "bad"} revision`;
  const isExact = step.changesets.length === 1;
  ui.write(isExact ? `The ${sought} is:\n` : `Due to skipped revisions, the ${sought} could be any of:\n`);
  repo.print(step.changesets);
  const ancestor = isExact && extensionOf(repo, marks, step);
  if (!ancestor) return;
  ui.write("Not all ancestors of this changeset have been checked.\n");
  ui.write(`Use bisect --extend to continue the bisection from\nthe common ancestor, ${ancestor.shortId}.\n`);
}

function firstToTest({ repo, options }: Call, marks: BisectionMarks): Changeset {
  if (options.noupdate) {
    if (marks.current.length > 0) return changesetOf(repo, marks.current[0]);
    throw new HgError("state", "current bisect revision is unknown - start a new bisect to fix");
  }
  if (repo.workingCopy.secondParent) throw new HgError("state", "current bisect revision is a merge");
  return repo.workingCopy.parent;
}

function verdictOf({ ui }: Call, command: string, { id }: Changeset): Verdict {
  const status = ui.shell(command, { env: { HG_NODE: id } });
  if (status === EXIT_NOT_FOUND) throw new HgError("abort", `failed to execute ${command}`);
  if (status < 0) throw new HgError("abort", `${command} killed`);
  return status === 0 ? "good" : status === EXIT_SKIP ? "skip" : "bad";
}

function searchWithCommand(call: Call, command: string, initial: BisectionMarks, first: Changeset): void {
  const { repo, ui } = call;
  let marks = initial;
  let step: BisectStep | undefined;
  try {
    do {
      const changeset = step?.changesets[0] ?? first;
      repo.bisection.write({ ...marks, current: [changeset.id] });
      const verdict = verdictOf(call, command, changeset);
      marks = marked(marks, verdict, [changeset]);
      ui.status(`changeset ${repo.describe(changeset, "bisect")}: ${verdict}\n`);
      step = nextStep(repo, marks);
      visit(call, step.changesets[0]);
    } while (step.remaining > 0);
  } finally {
    repo.bisection.write({ ...marks, current: [first.id] });
  }
  printResult(call, marks, step);
}

function takeStep(call: Call, marks: BisectionMarks): void {
  const { repo, ui, options } = call;
  const step = nextStep(repo, marks);
  const { remaining } = step;
  if (remaining === 0 && !options.extend) {
    printResult(call, marks, step);
    return;
  }
  const next = options.extend ? remaining === 0 && extensionOf(repo, marks, step) : step.changesets[0];
  if (!next) throw new HgError("state", "nothing to extend");
  const name = `changeset ${repo.describe(next, "bisect")}`;
  if (options.extend) ui.write(`Extending search to ${name}\n`);
  else
    ui.write(
      `Testing ${name} (${remaining} changesets remaining, ~${Math.floor(Math.log2(remaining))} tests)\n`,
    );
  repo.bisection.write({ ...marks, current: [next.id] });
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

export default defineCommand({
  name: "bisect",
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
  options: OPTIONS,
  arguments: { max: 2 },
  run(call) {
    const { repo, options } = call;
    const { action, revset } = readRequest(call);
    if (action === "reset") return repo.bisection.reset();
    let marks = repo.bisection.read();
    const named = revset ? withinSearch(repo, marks, repo.revs(revset)) : undefined;
    if (options.command) {
      const first = named ? named.at(-1) : firstToTest(call, marks);
      if (!first) throw new HgError("input", "empty revision set");
      return searchWithCommand(call, options.command, marks, first);
    }
    if (action === "good" || action === "bad" || action === "skip") {
      marks = marked(marks, action, named ?? [repo.workingCopy.parent]);
      repo.bisection.write(marks);
      if (marks.good.length === 0 || marks.bad.length === 0) return;
    }
    return takeStep(call, marks);
  },
});
