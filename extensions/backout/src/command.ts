import {
  atMostOneOf,
  type Changeset,
  type CommandCall,
  defineCommand,
  HgError,
  isHgError,
  type OptionValues,
  type WorkingCommitOptions,
  type WorkingCopy,
} from "amalgam-hg";

const OPTIONS = {
  merge: { type: "boolean", help: "commit the reversal on top of REV, and merge that" },
  commit: { type: "boolean", advanced: true, help: "commit unless there are conflicts (the default)" },
  noCommit: { type: "boolean", help: "leave the reversal uncommitted" },
  parent: { type: "string", valueName: "REV", advanced: true, help: "for a merge, the parent to return to" },
  rev: { short: "r", type: "string", valueName: "REV", help: "the changeset to reverse" },
  edit: { short: "e", type: "boolean", help: "write the message in an editor" },
  tool: {
    short: "t",
    type: "string",
    valueName: "TOOL",
    help: "the merge tool for files that both sides changed",
  },
  include: { short: "I", type: "list", valueName: "PATTERN", help: "act only on files that match" },
  exclude: { short: "X", type: "list", valueName: "PATTERN", help: "leave out files that match" },
  message: { short: "m", type: "string", valueName: "TEXT", help: "the commit message" },
  logfile: { short: "l", type: "string", valueName: "FILE", help: "take the commit message from this file" },
  date: { short: "d", type: "string", valueName: "DATE", help: "the date to record" },
  user: { short: "u", type: "string", valueName: "USER", help: "the committer to record" },
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

function parentToRestore({ repo, options }: Call, changeset: Changeset): Changeset {
  const refuse = (message: string) => new HgError("input", message);
  const { parents } = changeset;
  if (!changeset.isAncestorOf(repo.workingCopy.parent))
    throw refuse("cannot backout change that is not an ancestor");
  if (parents.length === 0) throw refuse("cannot backout a change with no parents");
  if (!options.parent) {
    if (parents.length > 1) throw refuse("cannot backout a merge changeset");
    return parents[0];
  }
  if (parents.length === 1) throw refuse("cannot use --parent on non-merge changeset");
  const parent = repo.lookup(options.parent);
  if (parents.some(({ id }) => id === parent.id)) return parent;
  throw refuse(`${parent.shortId} is not a parent of ${changeset.shortId}`);
}

function commitOptions({ repo, options }: Call, changeset: Changeset): WorkingCommitOptions {
  const { message, user, date } = repo.parseCommitFlags(options);
  const { include, exclude } = options;
  // A mistake in a pattern is to be found before anything changes.
  if (include.length + exclude.length > 0) repo.workingCopy.status({ include, exclude });
  return {
    message: message || `Backed out changeset ${changeset.shortId}`,
    editForm: options.edit || !message ? "backout" : undefined,
    user,
    date,
    include,
    exclude,
    report: true,
  };
}

function hasChangedFiles(workingCopy: WorkingCopy): boolean {
  const { modified, added, removed } = workingCopy.status();
  return modified.length + added.length + removed.length > 0;
}

/** Leaves the reversal as uncommitted changes, and tells whether that went without conflicts. */
function reverse({ repo, options }: Call, changeset: Changeset, parent: Changeset): boolean {
  const { workingCopy } = repo;
  const { branch, parent: start } = workingCopy;
  const isOnChangeset = start.id === changeset.id;
  if (!options.merge && !isOnChangeset) {
    const counts = workingCopy.graft(parent, { base: changeset, copyBase: parent, tool: options.tool });
    repo.printCounts(counts);
    return counts.unresolved === 0;
  }
  const moveTo = (target: Changeset) => {
    workingCopy.checkout(target, { merge: true });
    workingCopy.setBranch(branch);
  };
  moveTo(changeset);
  try {
    workingCopy.revert(parent);
  } catch (error) {
    // An obstacle is found before the revert changes anything.
    if (isHgError(error) && !isOnChangeset && !hasChangedFiles(workingCopy)) moveTo(start);
    throw error;
  }
  return true;
}

/** The way back discards what `-I` and `-X` left out of the reversal, and would take later edits with it. */
function backUpSavedMeanwhile(
  { repo, ui }: Call,
  { parent, reversal, start }: Readonly<Record<"parent" | "reversal" | "start", Changeset>>,
): void {
  const { workingCopy } = repo;
  const { modified, added } = workingCopy.status();
  const edited = [...modified, ...added].filter((path) => {
    const [now, reverted] = [workingCopy.read(path), parent.file(path)?.read()];
    return now && !(reverted && Buffer.compare(now, reverted) === 0);
  });
  const inTheWay = repo
    .compare({ from: reversal, to: start })
    .added.filter((path) => !added.includes(path) && workingCopy.blocksCheckoutOf(path, start));
  const paths = [...edited, ...inTheWay];
  workingCopy.backUp(paths);
  for (const path of paths)
    ui.warn(`${path} was saved during the backout: that version is kept as a backup\n`);
}

function backOut(call: Call, name: string): number {
  const { repo, ui, options } = call;
  const { workingCopy } = repo;
  repo.requireNoUnfinishedState();
  workingCopy.requireClean();
  const changeset = repo.changeset(name);
  const start = workingCopy.parent;
  const parent = parentToRestore(call, changeset);
  const commit = commitOptions(call, changeset);
  if (!reverse(call, changeset, parent)) return 1;
  if (options.noCommit) {
    ui.status(`changeset ${changeset.shortId} backed out, don't forget to commit.\n`);
    return 0;
  }
  const reversal = repo.commit(commit);
  if (!reversal) {
    ui.status("nothing changed\n");
    return 1;
  }
  const describe = ({ rev, shortId }: Changeset) => `changeset ${rev}:${shortId}`;
  ui.status(`${describe(reversal)} backs out ${describe(changeset)}\n`);
  if (!options.merge || start.id === changeset.id) return 0;
  backUpSavedMeanwhile(call, { parent, reversal, start });
  workingCopy.update(start, { clean: true });
  ui.status(`merging with ${describe(reversal)}\n`);
  return workingCopy.merge(reversal, { tool: options.tool }).unresolved > 0 ? 1 : 0;
}

export default defineCommand({
  name: "backout",
  summary: "undo an earlier changeset with a new one",
  usage: "[OPTION]... [-r] REV",
  examples: { "hg backout -r 42": "commit the reverse of 42" },
  description: `Applies the opposite of the changeset to the working copy, which must descend from it, and commits
that unless there are conflicts. History is not rewritten. This is no way to undo a merge: Mercurial would go
on treating its branch as merged.

With --merge, the reversal is committed as a child of the changeset instead, and then merged with the working
copy's parent. That merge is left for you to commit.

Exits with 1 if there is nothing to undo, or if files are left with conflicts.`,
  options: OPTIONS,
  arguments: { max: 1 },
  run(call) {
    const { repo, options, args } = call;
    atMostOneOf(options, "noCommit", "commit");
    atMostOneOf(options, "noCommit", "merge");
    if (args[0] && options.rev) throw new HgError("input", "please specify just one revision");
    const name = options.rev || args[0];
    if (!name) throw new HgError("input", "please specify a revision to backout");
    return repo.withLock(() => backOut(call, name));
  },
});
