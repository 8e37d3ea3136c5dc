import type { RepositorySession } from "@amalgam/dispatch/session/session";
import { type Matcher, matchAll, matchWhere } from "@amalgam/match/matcher";
import { nestedEntries } from "@amalgam/repo/history/nested-entries";
import type { NestedEntry } from "@amalgam/repo/history/nesting";
import type { Tree } from "@amalgam/repo/history/tree";
import { Backups } from "@amalgam/repo/preflight/backups";
import { type RevertOptions, revertFiles } from "@amalgam/repo/revert/revert";
import { reachingStandIns } from "@amalgam/repo/working-copy/stand-in-patterns";
import { matcherInside, partsOf } from "./parts.ts";

/** Backs up what going to another revision would discard, in a nested repository and those inside it. */
function saveEdits(session: RepositorySession, { path: folder }: NestedEntry, options: RevertOptions): void {
  const parts = partsOf(session, session.repo.workingCopy, matchAll(), {
    into: "all",
    base: session.repo.workingCopy.parent1,
  });
  for (const part of parts.filter(({ prefix }) => prefix.startsWith(`${folder}/`))) {
    if (part.foreign) {
      const edited = part.foreign.status(undefined).modified.map((path) => part.prefix + path);
      if (!options.dryRun) new Backups(session.repo).copyAside(edited);
      continue;
    }
    const { repo } = part.session;
    const edited = new Set(repo.workingCopy.status().modified);
    const display = (path: string) => options.display(part.prefix + path);
    const matcher = matchWhere((path) => edited.has(path));
    if (edited.size > 0) revertFiles(repo, repo.workingCopy.parent1, matcher, { ...options, display });
  }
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
      if (!options.noBackup) saveEdits(session, entry, options);
      if (options.dryRun) continue;
      checkout().fetch(entry);
      checkout().moveTo(entry.revision, true);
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
