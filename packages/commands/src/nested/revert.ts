import type { RepositorySession } from "@amalgam/dispatch/session/session";
import { type Matcher, matchAll } from "@amalgam/match/matcher";
import { nestedEntries } from "@amalgam/repo/history/nested-entries";
import type { NestedEntry } from "@amalgam/repo/history/nesting";
import type { Tree } from "@amalgam/repo/history/tree";
import { Backups } from "@amalgam/repo/preflight/backups";
import { type RevertOptions, revertFiles } from "@amalgam/repo/revert/revert";
import { reachingStandIns } from "@amalgam/repo/working-copy/stand-in-patterns";
import { matcherInside } from "./parts.ts";

/** Says what goes back in a nested repository and those inside it, and backs up the edits. */
function revertWithBackups(session: RepositorySession, entry: NestedEntry, options: RevertOptions): void {
  const foreign = session.nested?.nesting.foreign(entry);
  const edited = foreign?.status(undefined).modified.map((path) => `${entry.path}/${path}`);
  if (edited && !options.dryRun) new Backups(session.repo).copyAside(edited);
  const inner = foreign ? undefined : session.nested?.open(entry);
  if (!inner) return;
  const { repo } = inner;
  const { workingCopy } = repo;
  const target = repo.has(entry.revision, "all") ? repo.changeset(entry.revision) : workingCopy.parent1;
  const settings = { ...options, display: (path: string) => options.display(`${entry.path}/${path}`) };
  const present = nestedEntries(workingCopy);
  revertFiles(repo, target, matchAll(), settings);
  revertNested(inner, present, target, matchAll(), settings);
}

/** A nested repository that is chosen goes whole to the target's revision. Files that are named in one go alone. */
export function revertNested(
  session: RepositorySession,
  present: readonly NestedEntry[],
  target: Tree,
  matcher: Matcher,
  options: RevertOptions,
): void {
  for (const entry of nestedEntries(target)) {
    const { nested, ui } = session;
    if (!nested || !present.some(({ path }) => path === entry.path)) continue;
    const checkout = () => nested.nesting.checkout(entry);
    if (matcher.matches(entry.path)) {
      if (options.interactive) continue;
      ui.status(`reverting subrepo ${entry.kind === "hg" ? entry.path : entry.source}\n`);
      if (!options.dryRun) checkout().fetch(entry);
      if (!options.noBackup) revertWithBackups(session, entry, options);
      if (!options.dryRun) checkout().moveTo(entry.revision, "discard");
    } else if (matcher.files.some((path) => path.startsWith(`${entry.path}/`))) {
      const repo = nested.nesting.foreign(entry) ? undefined : nested.open(entry)?.repo;
      const display = (path: string) => options.display(`${entry.path}/${path}`);
      const inside = matcherInside(matcher, entry.path);
      if (repo)
        revertFiles(repo, repo.changeset(entry.revision), reachingStandIns(repo.workingCopy, inside), {
          ...options,
          display,
        });
      else ui.warn(`cannot revert single files in subrepository "${entry.path}"\n`);
    }
  }
}
