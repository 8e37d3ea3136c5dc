import { type Changeset, type CommandCall, defineCommand, HgError, type OptionValues } from "amalgam-hg";
import { EVOLVE_MANNER, type Manner, PLAIN_MANNER, type Way } from "./manners.ts";

const OPTIONS = {
  merge: { short: "m", type: "boolean", help: "merge uncommitted changes where necessary" },
  moveBookmark: { short: "B", type: "boolean", help: "take the active bookmark along" },
  noTopic: { type: "boolean", help: "go beyond the active topic" },
  dryRun: { short: "n", type: "boolean", help: "only say what would be done" },
  towards: {
    type: "string",
    valueName: "REV",
    advanced: true,
    help: "at a fork, take the way to this changeset",
  },
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

function parseCount(text = "1"): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new HgError("input", `'${text}' is not a number of steps`);
  return Number(text);
}

function step({ repo, options }: Call, manner: Manner, way: Way, from: Changeset): Changeset | undefined {
  const goal = options.towards ? repo.changeset(options.towards) : undefined;
  const leadsThere = (each: Changeset) =>
    !goal || (way.name === "next" ? each.isAncestorOf(goal) : goal.isAncestorOf(each));
  const topic = options.noTopic ? "" : repo.workingCopy.subbranch;
  const topicOf = ({ phase, extra }: Changeset) => (phase === "public" ? undefined : extra.topic);
  // From the first changeset of a topic, the way leads to its base.
  const isBound = topic && (way.name === "next" || topicOf(from) !== topic);
  const all = way.stepsFrom(from).filter((each) => leadsThere(each) && (!isBound || topicOf(each) === topic));
  const current = all.filter(({ obsolete }) => !obsolete);
  const candidates = current.length > 0 ? current : all;
  if (candidates.length === 1) return candidates[0];
  return candidates.length === 0
    ? manner.atEnd(repo, way, from, isBound ? topic : "")
    : manner.atFork(repo, way, from, candidates);
}

async function goTo(
  { repo, ui, options, runCommand }: Call,
  manner: Manner,
  target: Changeset,
): Promise<number> {
  const { bookmarks, config } = repo;
  const moving = options.moveBookmark ? bookmarks.active : undefined;
  if (options.dryRun) {
    ui.write(`hg update ${target.shortId};\n`);
    if (moving !== undefined) ui.write(`hg bookmark ${ui.toLocal(moving)} -r ${target.shortId};\n`);
    return 0;
  }
  if (moving === undefined) return manner.update({ repo, ui, config, runCommand }, target, options.merge);
  const counts = repo.workingCopy.checkout(target, { merge: options.merge });
  repo.printCounts(counts);
  bookmarks.set(moving, target);
  return counts.unresolved > 0 ? 1 : 0;
}

function walkCommand(way: Way) {
  return defineCommand({
    name: way.name,
    summary: `check out the working copy's ${way.relative === "parent" ? "previous" : "next"} changeset`,
    usage: "[OPTION]... [STEPS]",
    description: `Moves STEPS changesets along the stack, one by default. Uncommitted changes come along if they \
touch other files than the move does. A bookmark becomes active if it is the only one where you arrive.

Under the evolve extension, uncommitted changes need --merge, no bookmark becomes active, and a fork is a question.`,
    options: OPTIONS,
    arguments: { max: 1 },
    async run(call) {
      const { repo, config, options, args } = call;
      const manner = config.boolean("evolve", "conventions") ? EVOLVE_MANNER : PLAIN_MANNER;
      if (!options.dryRun) repo.requireNoUnfinishedState({ except: ["merge", "update"] });
      manner.check?.(repo, options.merge);
      let target: Changeset | undefined = repo.workingCopy.parent;
      for (let left = parseCount(args[0]); left > 0 && target; left--)
        target = step(call, manner, way, target);
      if (!target) return 1;
      const exitCode = await goTo(call, manner, target);
      manner.report(repo, way, target);
      return exitCode;
    },
  });
}

export const previous = walkCommand({
  name: "previous",
  relative: "parent",
  stepsFrom: ({ parents }) => parents,
});
export const next = walkCommand({ name: "next", relative: "child", stepsFrom: ({ children }) => children });
