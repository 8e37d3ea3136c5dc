import {
  type Changeset,
  type CommandCall,
  defineCommand,
  HgError,
  type OptionValues,
  type Repository,
  toBytes,
} from "amalgam-hg";
import { refuge, reparent } from "./working-copy.ts";

const OPTIONS = {
  rev: { short: "r", type: "list", valueName: "REV", help: "a changeset to strip" },
  force: { short: "f", type: "boolean", help: "throw away uncommitted changes, which no backup holds" },
  backup: { type: "boolean", default: true, help: "save the changesets in .hg/strip-backup" },
  nobackup: { type: "boolean", advanced: true, help: "the old spelling of --no-backup" },
  n: { short: "n", type: "boolean", advanced: true, help: "means nothing any more, as in Mercurial" },
  keep: { short: "k", type: "boolean", help: "leave the files of the working copy as they are" },
  bookmark: {
    short: "B",
    type: "list",
    valueName: "BOOKMARK",
    help: "strip what only this bookmark leads to, and delete it",
  },
  soft: { type: "boolean", advanced: true, help: "archive instead of removing (not supported)" },
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

/** What the bookmarks alone lead to. A changeset that has another bookmark too stays. */
function reachedOnlyBy(repo: Repository, names: readonly string[]): Changeset[] {
  const unknown = names.filter((name) => !repo.bookmarks.get(name));
  if (unknown.length > 0)
    throw new HgError("abort", `bookmark '${repo.ui.toLocal(unknown.join(","))}' not found`);
  return names
    .flatMap((name) => repo.bookmarks.get(name) ?? [])
    .filter(({ rev, bookmarks }) => rev >= 0 && bookmarks.every((name) => names.includes(name)))
    .flatMap((target) => repo.query`only(${target}, (head() + bookmark()) - ${target})`);
}

function removeBookmarks(repo: Repository, names: readonly string[]): void {
  if (names.length === 0) return;
  const { bookmarks, ui } = repo;
  const { active } = bookmarks;
  try {
    repo.transaction("bookmark", () => {
      for (const name of names) bookmarks.delete(name);
    });
  } finally {
    // A hook may have refused.
    if (active !== undefined && bookmarks.get(active)) bookmarks.activate(active);
  }
  for (const name of names) ui.write(`bookmark '${ui.toLocal(name)}' deleted\n`);
}

function leave({ repo, options }: Call, target: Changeset): void {
  if (options.keep) {
    reparent(repo, target);
    return;
  }
  repo.requireNoUnfinishedState({ except: options.force ? ["merge"] : [] });
  if (!options.force) repo.workingCopy.requireClean();
  repo.printCounts(repo.workingCopy.checkout(target, { clean: true }));
}

function strip(call: Call): void {
  const { repo, ui, options, args } = call;
  const specs = [...args, ...options.rev];
  const bookmarks = [...new Set(options.bookmark.map((name) => ui.fromLocal(name)))].sort((left, right) =>
    Buffer.compare(toBytes(left), toBytes(right)),
  );
  const named = [...(specs.length > 0 ? repo.revs(specs) : []), ...reachedOnlyBy(repo, bookmarks)];
  if (named.length === 0) {
    removeBookmarks(repo, bookmarks);
    throw new HgError("abort", "empty revision set");
  }
  if (named.some(({ rev }) => rev < 0)) throw new HgError("input", "cannot strip the null revision");
  const stripped = repo.withHidden(() => repo.query`sort(${named}::)`);
  repo.requireStrippable(stripped);
  const roots = repo.query`roots(${stripped})`.sort((left, right) => (left.id < right.id ? -1 : 1));
  const target = refuge(repo, roots, new Set(stripped.map(({ id }) => id)));
  if (target) leave(call, target);
  repo.strip(roots, { backup: options.backup && !options.nobackup, namedAfter: roots.at(-1) });
  removeBookmarks(repo, bookmarks);
}

export default defineCommand({
  name: "strip",
  summary: "remove changesets and their descendants",
  usage: "[-k] [-f] [-B bookmark] [-r] REV...",
  examples: { "hg strip --keep .": "remove the last commit, and keep its changes in the files" },
  description: `The changesets are saved as a bundle in .hg/strip-backup, from which 'hg unbundle' brings them back.

If the working copy is on one of them, it must be clean, and is moved to the nearest ancestor that stays.
Stripping changes this repository alone, so a pull can bring the changesets in again.`,
  options: OPTIONS,
  run(call) {
    if (call.options.soft)
      throw new HgError("input", "--soft is not supported", {
        hint: "the archived phase is an experiment of Mercurial's",
      });
    call.repo.withLock(() => strip(call));
  },
});
