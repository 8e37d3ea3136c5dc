import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { NULL_REV } from "@amalgam/base/node-id";
import { updateAndReport } from "@amalgam/repo/checkout/checkout";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { MergeState } from "@amalgam/repo/merge/state/state";
import { deleteBookmarks } from "@amalgam/repo/names/bookmark-edits";
import { revsOfBookmark } from "@amalgam/repo/names/bookmark-moves";
import { stripChangesets } from "@amalgam/repo/strip/strip";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { descendants, missingAncestors, rootsOf } from "@amalgam/store/revlog/graph";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";

const options = {
  rev: { short: "r", type: "list", valueName: "REV", help: "a changeset to strip" },
  force: { short: "f", type: "boolean", help: "throw away uncommitted changes, which no backup holds" },
  backup: { type: "boolean", default: true, help: "save the changesets in .hg/strip-backup" },
  nobackup: { type: "boolean", advanced: true, help: "the old spelling of --no-backup" },
  keep: { short: "k", type: "boolean", help: "leave the files of the working copy as they are" },
  bookmark: {
    short: "B",
    type: "list",
    valueName: "BOOKMARK",
    help: "strip what only this bookmark leads to, and delete it",
  },
  soft: { type: "boolean", advanced: true, help: "archive instead of removing (not supported)" },
} as const;

type Call = BuiltinCall<typeof options>;

/** What the bookmarks alone lead to. A changeset that has another bookmark too stays. */
function revsOfBookmarks(repo: WorkingRepository, names: readonly string[]): number[] {
  const unknown = names.filter((name) => !repo.bookmarks.has(name));
  if (unknown.length > 0)
    throw new HgError("abort", `bookmark '${repo.ui.encoding.toLocal(unknown.join(","))}' not found`);
  return repo.bookmarks
    .entries()
    .filter(([, id]) => repo.bookmarks.at(id).every((name) => names.includes(name)))
    .flatMap(([name]) => revsOfBookmark(repo, name));
}

function removeBookmarks(repo: WorkingRepository, names: readonly string[]): void {
  if (names.length > 0) deleteBookmarks(repo, names);
  for (const name of names) repo.ui.write(`bookmark '${repo.ui.encoding.toLocal(name)}' deleted\n`);
}

/** Where the working copy goes: to the parent of what is stripped, staying on its branch if it can. */
function refuge(
  repo: WorkingRepository,
  roots: readonly Changeset[],
  stripped: ReadonlySet<number>,
): Changeset {
  const { parents, branch } = repo.workingCopy;
  const root =
    roots.find((candidate) => parents.some((parent) => candidate.isAncestorOf(parent))) ?? roots[0];
  if (root.parent1.branch === branch) return root.parent1;
  const reached = new Set(parents.map(({ rev }) => rev));
  for (const rev of reached) {
    if (stripped.has(rev)) for (const parent of repo.changeset(rev).parents) reached.add(parent.rev);
  }
  const onBranch = [...reached].filter(
    (rev) => rev !== NULL_REV && !stripped.has(rev) && repo.branches.branchOf(rev) === branch,
  );
  return onBranch.length > 0
    ? repo.changeset(onBranch.reduce((left, right) => Math.max(left, right)))
    : root.parent1;
}

/** Makes `target` the parent without touching a file, so that the stripped changes show as uncommitted. */
function reparent(repo: WorkingRepository, target: Changeset): void {
  const { workingCopy, changelog } = repo;
  const { dirstate, parent1 } = workingCopy;
  const affected = new Set([
    ...missingAncestors(changelog, [parent1.rev], [target.rev]).flatMap((rev) => changelog.entry(rev).files),
    ...parent1.manifest.diff(target.manifest).keys(),
    ...[...dirstate.entries]
      .filter(([, entry]) => !entry.tracked || !entry.inParent1 || entry.fromMerge)
      .map(([path]) => path),
  ]);
  for (const path of affected) {
    dirstate.setState(path, target.has(path) ? { tracked: true, inParent1: true } : {});
    dirstate.setCopySource(path, undefined);
  }
  workingCopy.setParents(target.id);
  workingCopy.save();
  MergeState.clear(repo);
}

function leave({ repo, options }: Call, target: Changeset): void {
  if (options.keep) {
    reparent(repo, target);
    return;
  }
  repo.services.checkUnfinished({ skipMerge: options.force });
  if (!options.force) repo.workingCopy.requireClean();
  updateAndReport(repo, target, { clean: true });
}

export default defineBuiltin({
  summary: "remove changesets and their descendants",
  usage: "[-k] [-f] [-B bookmark] [-r] REV...",
  description: `The changesets are saved as a bundle in .hg/strip-backup, from which 'hg unbundle' brings them back.

If the working copy is on one of them, it must be clean, and is moved to the nearest ancestor that stays.
Stripping changes this repository alone, so a pull can bring the changesets in again.`,
  options,
  run(call) {
    const { repo, ui, queries, options, args } = call;
    if (options.soft)
      throw new HgError("input", "--soft is not supported", {
        hint: "the archived phase is an experiment of Mercurial's",
      });
    repo.withLocks(() => {
      const specs = [...args, ...options.rev];
      const bookmarks = sortedText(new Set(options.bookmark.map((name) => ui.encoding.fromLocal(name))));
      const revs = [...(specs.length > 0 ? queries.revs(specs) : []), ...revsOfBookmarks(repo, bookmarks)];
      if (revs.length === 0) {
        removeBookmarks(repo, bookmarks);
        throw new HgError("abort", "empty revision set");
      }
      if (revs.some((rev) => repo.changeset(rev).isNull))
        throw new HgError("input", "cannot strip the null revision");
      const stripped = new Set(descendants(repo.changelog, revs));
      repo.hooks.beforeRewrite.call([...stripped], "strip");
      const roots = rootsOf(repo.changelog, stripped)
        .map((rev) => repo.changeset(rev))
        .sort((left, right) => (left.id < right.id ? -1 : 1));
      if (repo.workingCopy.parents.some(({ rev }) => stripped.has(rev)))
        leave(call, refuge(repo, roots, stripped));
      stripChangesets(
        repo,
        roots.map(({ id }) => id),
        { backup: options.backup && !options.nobackup },
      );
      removeBookmarks(repo, bookmarks);
    });
  },
});
