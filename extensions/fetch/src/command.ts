import {
  type Changeset,
  type CommitOptions,
  defineCommand,
  HgError,
  type Invocation,
  optionWords,
  platform,
  type Repository,
} from "amalgam-hg";

const PULLING = {
  rev: { short: "r", type: "list", valueName: "REV", help: "pull only this changeset and its ancestors" },
  ssh: { short: "e", type: "string", valueName: "CMD", help: "the command to run as ssh" },
  remotecmd: { type: "string", valueName: "CMD", help: "the name of hg on the other machine" },
  insecure: { type: "boolean", help: "accept any certificate from the server" },
} as const;

const HOW_TO_MERGE = 'use "hg heads ." and "hg merge" to merge';

/** The heads of the working copy's branch, newest first. */
function branchHeads(repo: Repository): { open: Changeset[]; all: Changeset[] } {
  const { branch } = repo.workingCopy;
  const all = repo.query`reverse(head())`.filter((head) => head.branch === branch);
  return { all, open: all.filter(({ extra }) => !("close" in extra)) };
}

function requireLoneTip(repo: Repository): void {
  const { all, open } = branchHeads(repo);
  // An empty repository has no tip to be on, and nothing to lose.
  if ((open[0] ?? all[0])?.id !== repo.workingCopy.parent.id && repo.size > 0)
    throw new HgError("abort", "working directory not at branch tip", {
      hint: "use 'hg update' to check out branch tip",
    });
  repo.requireNoUnfinishedState({ except: ["merge"] });
  repo.workingCopy.requireClean();
  if (open.filter(({ children }) => children.length === 0).length > 1)
    throw new HgError("abort", `multiple heads in this branch (${HOW_TO_MERGE})`);
}

/** The source as a message may name it: a URL with no user or password. */
function publicName({ repositories, ui }: Invocation, source: string): string {
  const found = repositories?.locate(source);
  if (!found) return source;
  if (!found.location.includes("://")) return `file://${platform.paths.resolve(ui.cwd, found.path)}`;
  return found.location.replace(/#.*/s, "").replace(/(?<=:\/\/)[^/]*@/, "");
}

function nameOf({ rev, shortId }: Changeset): string {
  return `${rev}:${shortId}`;
}

function checkOut(repo: Repository, changeset: Changeset): void {
  repo.printCounts(repo.workingCopy.checkout(changeset));
}

/** Follows what was pulled on our own line, and merges one other head. Gives the exit code. */
function catchUp({ repo, ui }: Invocation, description: CommitOptions, isOursFirst: boolean): number {
  const { parent } = repo.workingCopy;
  const { open } = branchHeads(repo);
  const ours = open.findLast((head) => head.id !== parent.id && parent.isAncestorOf(head)) ?? parent;
  if (ours !== parent) checkOut(repo, ours);
  const [theirs, ...others] = open.filter(({ id }) => id !== ours.id);
  if (!theirs) return 0;
  if (others.length > 0) {
    ui.status(`not merging with ${others.length} other new branch heads (${HOW_TO_MERGE} them)\n`);
    return 1;
  }
  const [first, second] = isOursFirst ? [ours, theirs] : [theirs, ours];
  if (!isOursFirst) ui.status(`updating to ${nameOf(first)}\n`);
  checkOut(repo, first);
  ui.status(`merging with ${nameOf(second)}\n`);
  if (repo.workingCopy.merge(second, { remind: false }).unresolved > 0) return 1;
  const merged = repo.commit(description);
  if (merged) ui.status(`new changeset ${nameOf(merged)} merges remote changes with local\n`);
  return 0;
}

export default defineCommand({
  name: "fetch",
  summary: "pull, and then update or merge and commit",
  usage: "[SOURCE]",
  description: `The working copy must be clean and on the newest head of its branch. If the pull only adds descendants, it is
updated. If it adds one other head to the branch, the two are merged and committed, with the pulled one as the first parent.

Exits with 1 if the merge has conflicts, or there is more than one head to merge.`,
  options: {
    ...PULLING,
    edit: { type: "boolean", help: "edit the message of the merge" },
    forceEditor: { type: "boolean", advanced: true, help: "the same as --edit" },
    switchParent: { type: "boolean", help: "make our own head the first parent" },
    message: { short: "m", type: "string", valueName: "TEXT", help: "the message of the merge" },
    logfile: { short: "l", type: "string", valueName: "FILE", help: "take the message from this file" },
    date: { short: "d", type: "string", valueName: "DATE", help: "the date to record" },
    user: { short: "u", type: "string", valueName: "USER", help: "the user to record" },
  },
  arguments: { max: 1 },
  run(call) {
    const { repo, ui, options, args, runCommand } = call;
    const given = repo.parseCommitFlags(options);
    return repo.withLock(async () => {
      requireLoneTip(repo);
      const { size } = repo;
      const exitCode = await runCommand([
        "pull",
        "--no-advice",
        ...optionWords(PULLING, options),
        "--",
        ...args,
      ]);
      if (exitCode !== 0 || repo.size === size) return exitCode;
      const message =
        given.message || ui.fromLocal(`Automated merge with ${publicName(call, args[0] ?? "default")}`);
      const editForm = options.edit || options.forceEditor ? "fetch" : undefined;
      return catchUp(call, { ...given, message, editForm }, Boolean(options.switchParent));
    });
  },
});
