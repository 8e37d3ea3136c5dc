import { type CommandCall, defineCommand, type OptionValues } from "amalgam-hg";
import { DRY_RUN, refusal, TOOL } from "../shared/options.ts";
import { brief, reportPlace } from "../shared/reports.ts";
import { standIn, standIns } from "../shared/versions.ts";
import { explainEmptySelection, listUnstable } from "./listing.ts";
import { continueSettling, endSettling, REMEDIES, settle } from "./plan.ts";
import { select } from "./selection.ts";
import { CATEGORIES, type Category } from "./state.ts";

const OPTIONS = {
  ...DRY_RUN,
  confirm: { type: "boolean", help: "ask before each step" },
  any: { short: "A", type: "boolean", help: "look beyond the working copy's stack" },
  rev: { short: "r", type: "list", valueName: "REV", help: "settle these changesets" },
  phaseDivergent: { type: "boolean", help: "settle rewrites of changesets that have been published" },
  contentDivergent: { type: "boolean", help: "join rival rewrites of one changeset" },
  orphan: { type: "boolean", help: "move orphans, which is the default" },
  all: { short: "a", type: "boolean", help: "settle all there are, as by default; --no-all takes one step" },
  update: { type: "boolean", help: "check out the last result" },
  continue: { short: "c", type: "boolean", help: "go on once the conflicts are resolved" },
  stop: { type: "boolean", help: "give up the stopped step, and keep those before it" },
  abort: { type: "boolean", help: "take back all steps of the stopped evolve" },
  list: { short: "l", type: "boolean", help: "list the unstable changesets with their causes" },
  ...TOOL,
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

const CLASHES = [
  ["rev", "any"],
  ["rev", "all"],
  ["stop", "continue"],
  ["abort", "continue"],
  ["abort", "stop"],
  ...(["continue", "stop", "abort"] as const).flatMap((way) =>
    (["any", "all", "rev", "list", "dryRun"] as const).map((other) => [other, way] as const),
  ),
] as const;

function checkOptions({ options }: Call): void {
  const isGiven = (name: keyof typeof OPTIONS) => (name === "rev" ? options.rev.length > 0 : options[name]);
  const clash = CLASHES.find((names) => names.every(isGiven));
  if (clash)
    throw refusal(`cannot specify both "--${clash[0]}" and "--${clash[1]}"`.replace("dryRun", "dry-run"));
}

function namedCategories({ options }: Call): Category[] {
  const named = [options.orphan, options.phaseDivergent, options.contentDivergent];
  return CATEGORIES.filter((_, index) => named[index]);
}

/** Takes the working copy from its obsolete parent to what stands for that. False if it is not clear what does. */
function leaveObsoleteParent({ repo, options: { dryRun, tool } }: Call): boolean {
  const { ui, config, workingCopy, bookmarks } = repo;
  const successor = standIn(repo, workingCopy.parent);
  if (!successor) {
    ui.warn("parent is obsolete with multiple content-divergent successors:\n");
    for (const version of standIns(repo, workingCopy.parent).versions.flat()) ui.write(brief(repo, version));
    return false;
  }
  ui.status(`${ui.label("update:", "evolve.operation")}${brief(repo, successor)}`);
  if (dryRun) return true;
  const checkOut = () => workingCopy.checkout(successor, { merge: true });
  repo.printCounts(tool ? config.withOverrides({ "ui.forcemerge": tool }, checkOut) : checkOut());
  if (bookmarks.active !== undefined && bookmarks.get(bookmarks.active)?.id !== successor.id)
    bookmarks.activate(undefined);
  reportPlace(repo);
  return true;
}

function start(call: Call): number {
  const { repo, options } = call;
  const { workingCopy } = repo;
  const { rev: revsets, dryRun, any = false, confirm = false, update = false } = options;
  const [named, another] = namedCategories(call);
  if (another) throw refusal("cannot specify more than one trouble category to solve (yet)");
  repo.requireNoUnfinishedState();
  const leavesParent = workingCopy.parent.obsolete && revsets.length === 0;
  if (leavesParent) {
    if (!leaveObsoleteParent(call) && !any) return 2;
    if (!any && !named) return workingCopy.mergedFiles().some(({ resolved }) => !resolved) ? 1 : 0;
  }
  workingCopy.requireClean();
  const scope = { category: named ?? "orphan", revsets, any, all: options.all ?? revsets.length === 0 };
  const changesets = select(repo, scope);
  if (changesets.length === 0) return leavesParent && named ? 0 : explainEmptySelection(repo, scope);
  const { category, all: joinsAll } = scope;
  if (dryRun) for (const changeset of changesets) REMEDIES[category].preview(repo, changeset);
  else settle(repo, changesets, { command: "evolve", category, confirm, update, joinsAll }, options.tool);
  return 0;
}

export default defineCommand({
  name: "evolve",
  summary: "settle unstable changesets",
  examples: {
    "hg evolve": "move the orphans that an amend has left",
    "hg evolve --list": "show what is unstable, and why",
  },
  description: `Rewriting shared history can leave three kinds of unstable changeset, and each run settles one kind.

An orphan descends from an obsolete changeset, and is moved onto what has replaced that. A phase-divergent changeset \
rewrites one that has been published since, and becomes a child of it. Content-divergent changesets are rival rewrites \
of the same changeset, and are merged into one.

Without options, a working copy whose parent is obsolete goes to the successor, and nothing else happens. Otherwise the \
orphans that belong on top of the working copy's parent are moved, or those of the active topic. --any takes all of the \
repository's, and --rev those that you name. The working copy stays where it is, or follows its parent.

At a conflict, evolve stops. Use 'hg resolve' and then --continue. --stop keeps the steps that are done, and --abort \
takes them back.

Returns 0 on success, 1 at a conflict or if there is nothing of that kind, and 2 if other options would find something.`,
  options: OPTIONS,
  arguments: { max: 0 },
  run(call) {
    const { repo, ui, options } = call;
    checkOptions(call);
    if (options.list) {
      const named = namedCategories(call);
      ui.page("evolve");
      return listUnstable(repo, named.length > 0 ? named : CATEGORIES, options.rev);
    }
    return repo.withLock(() => {
      if (options.continue) return continueSettling(repo, options);
      if (options.abort || options.stop) return endSettling(repo, options.abort ? "abort" : "stop");
      return start(call);
    });
  },
});
