import {
  type Changeset,
  type CommandCall,
  defineCommand,
  isHgError,
  type OptionValues,
  type Replacement,
  type Repository,
} from "amalgam-hg";
import { NOTE, noteOf, refusal, selectedBy } from "../shared/options.ts";
import { reportPlace } from "../shared/reports.ts";
import { oldestFirst, parentOf } from "../shared/versions.ts";

const OPTIONS = {
  new: { type: "list", valueName: "REV", advanced: true, help: "an older name of --successor" },
  successor: { short: "s", type: "list", valueName: "REV", help: "what replaces the pruned changesets" },
  rev: { short: "r", type: "list", valueName: "REV", help: "the changesets to prune" },
  keep: { short: "k", type: "boolean", help: "leave the files of the working copy as they are" },
  ...NOTE,
  pair: { type: "boolean", help: "each changeset is replaced by one successor, in order" },
  biject: { type: "boolean", advanced: true, help: "an older name of --pair" },
  fold: { type: "boolean", help: "several changesets are replaced by one successor" },
  split: { type: "boolean", help: "one changeset is replaced by several successors" },
  bookmark: {
    short: "B",
    type: "list",
    valueName: "BOOKMARK",
    help: "prune what only this bookmark leads to, and delete it",
  },
  date: { short: "d", type: "string", valueName: "DATE", help: "the date of the markers" },
  user: { short: "u", type: "string", valueName: "USER", help: "the user of the markers" },
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

function behindBookmarks(repo: Repository, names: readonly string[]): Changeset[] {
  return names.flatMap((name) => {
    const target = repo.bookmarks.get(name);
    if (!target) throw refusal(`bookmark '${repo.ui.toLocal(name)}' not found`);
    const isShared = target.bookmarks.some((other) => !names.includes(other));
    return isShared ? [] : repo.query`::${target} - ::((head() + bookmark()) - ${target})`;
  });
}

function replacementsOf({ repo, options }: Call, old: readonly Changeset[]): Replacement[] {
  const revsets = [...options.new, ...options.successor];
  const successors = revsets.length > 0 ? oldestFirst(repo.revs(revsets)) : [];
  if (revsets.length > 0 && successors.length === 0) throw refusal("the successors are an empty set");
  const own = old.find(({ id }) => successors.some((each) => each.id === id));
  if (own) throw refusal(`changeset ${own.shortId} cannot obsolete itself`);
  if (options.pair || options.biject) {
    if (old.length !== successors.length)
      throw refusal(`Can't use ${successors.length} successors for ${old.length} precursors`);
    return old.map((each, index) => ({ old: [each], successors: [successors[index]] }));
  }
  if (successors.length === 0 && (options.fold || options.split))
    throw refusal(`--${options.fold ? "fold" : "split"} needs --successor`);
  if (successors.length === 0) return old.map((each) => ({ old: [each], successors }));
  if (old.length > 1 && successors.length > 1) {
    const hint = "use --pair to mark a series as a replacement for another";
    throw refusal("Can't use multiple successors for multiple precursors", hint);
  }
  if (successors.length > 1 && !options.split) throw refusal("please add --split if you want to do a split");
  if (old.length > 1 && !options.fold) throw refusal("please add --fold if you want to do a fold");
  return [{ old, successors }];
}

/** The nearest ancestor that stays. */
function refugeOf(repo: Repository, changeset: Changeset, pruned: ReadonlySet<string>): Changeset {
  let refuge = changeset;
  while (pruned.has(refuge.id) || refuge.obsolete) refuge = parentOf(repo, refuge);
  return refuge;
}

/** Gets the working copy off what is pruned, before anything else changes. */
async function leave(
  { repo, ui, options, runCommand }: Call,
  target: Changeset,
  dropped: readonly string[],
): Promise<void> {
  const { workingCopy, bookmarks } = repo;
  const { active } = bookmarks;
  if (options.keep) {
    const { branch, parent } = workingCopy;
    // What was pruned is no longer tracked, and what the user has added or removed since stays so.
    const tracking = workingCopy
      .trackingChanges()
      .filter(({ path, tracked }) =>
        tracked ? !parent.file(path) && !target.file(path) : target.file(path),
      );
    workingCopy.prepareRestore({ parents: [target], branch, tracking, files: new Map() })();
    return;
  }
  bookmarks.activate(undefined);
  try {
    await runCommand(["update", `--rev=${target.id}`]);
  } finally {
    bookmarks.activate(active);
  }
  if (active !== undefined && dropped.includes(active))
    ui.status(`(leaving bookmark ${ui.toLocal(active)})\n`);
  reportPlace(repo);
}

/** Call it before `leave`. Gives what takes that back, for a prune that is then refused. */
function prepareReturn({ repo, options }: Call): () => void {
  const { ui, workingCopy, bookmarks } = repo;
  const { parent, branch } = workingCopy;
  const { active } = bookmarks;
  if (options.keep) {
    const tracking = workingCopy.trackingChanges();
    return () => workingCopy.prepareRestore({ parents: [parent], branch, tracking, files: new Map() })();
  }
  return () => {
    bookmarks.activate(undefined);
    try {
      workingCopy.update(parent);
      workingCopy.setBranch(branch);
      bookmarks.activate(active);
    } catch (obstacle) {
      if (!isHgError(obstacle)) throw obstacle;
      ui.warn(
        `nothing was pruned, but the working copy cannot return to ${parent.shortId}: ${obstacle.message}\n`,
      );
    }
  };
}

async function prune(call: Call): Promise<void> {
  const { repo, ui, options } = call;
  const { bookmarks, workingCopy } = repo;
  const markers = {
    ...repo.parseCommitFlags({ user: options.user, date: options.date }),
    note: noteOf(call),
  };
  const dropped = [...new Set(options.bookmark.map((name) => ui.fromLocal(name)))].sort();
  const old = oldestFirst([...selectedBy(call), ...behindBookmarks(repo, dropped)]);
  if (old.length === 0 && dropped.length === 0) throw refusal("no revisions specified to prune");
  repo.requireNoUnfinishedState();
  repo.requireRewritable(old, "prune");
  const replacements = replacementsOf(call, old);
  const pruned = new Set(old.map(({ id }) => id));
  const own = replacements.find((each) => each.old.some(({ id }) => id === workingCopy.parent.id));
  const isOneForOne = own?.old.length === 1 && own.successors.length === 1;
  const target = own && (isOneForOne ? own.successors[0] : refugeOf(repo, workingCopy.parent, pruned));
  const follower = own?.old.flatMap((each) => each.bookmarks).find((name) => name === bookmarks.active);
  const goBack = target && prepareReturn(call);
  if (target) await leave(call, target, dropped);

  const record = () => {
    if (target && follower !== undefined) bookmarks.set(follower, target);
    for (const name of dropped) bookmarks.delete(name);
    // A successor that was there before keeps its phase, however private the pruned changeset was.
    for (const successor of replacements.flatMap((each) => each.successors))
      repo.setPhase([successor], successor.phase);
    const bookmarked = old.filter((each) => each.bookmarks.length > 0);
    const bookmarkMoves = new Map(bookmarked.map((each) => [each.id, refugeOf(repo, each, pruned)]));
    repo.rewrite({ operation: "prune" }, (rewrite) =>
      rewrite.supersede(replacements, { ...markers, bookmarkMoves }),
    );
    for (const name of dropped) ui.write(`bookmark '${ui.toLocal(name)}' deleted\n`);
    if (old.length > 0) ui.status(`${old.length} changesets pruned\n`);
  };
  try {
    repo.transaction("prune", record);
  } catch (error) {
    if (isHgError(error)) goBack?.();
    throw error;
  }
}

export default defineCommand({
  name: "prune",
  summary: "make changesets obsolete, with or without successors",
  usage: "[OPTION]... [-r] REV...",
  examples: { "hg prune 42": "drop 42", "hg prune 42 -s 50": "say that 50 replaces it" },
  description: `A pruned changeset is hidden, and stays in the repository. Its descendants become orphans, which \
'hg evolve' moves. A working copy on it goes to the nearest ancestor that remains.

--successor records what replaces it. Anything but one for one has to be confirmed with --fold, --split or --pair.`,
  options: OPTIONS,
  run(call) {
    const kinds = (["pair", "biject", "fold", "split"] as const).filter((kind) => call.options[kind]);
    if (kinds.length > 1) throw refusal(`can only specify one of ${kinds.join(", ")}`);
    return call.repo.withLock(() => prune(call));
  },
});
