// Whether the nested revisions that changesets record can still be found.
import { HgError, isHgError } from "@amalgam/base/errors";
import type { RepositorySession } from "@amalgam/dispatch/session/session";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { nestedEntries } from "@amalgam/repo/history/nested-entries";

function* brokenLinks(
  session: RepositorySession,
  changeset: Changeset,
  skipsAbsent: boolean,
): Iterable<string> {
  for (const entry of nestedEntries(changeset).filter(({ kind, revision }) => kind === "hg" && revision)) {
    const repo = session.nested?.open(entry)?.repo;
    const place = `in revision ${changeset.shortId}`;
    if (!repo) {
      if (!skipsAbsent) yield `${changeset.rev}: repository ${session.repo.root}/${entry.path} not found`;
    } else if (!repo.has(entry.revision, "all")) yield `subrepo '${entry.path}' not found ${place}`;
    else if (!repo.has(entry.revision, "visible")) yield `subrepo '${entry.path}' is hidden ${place}`;
  }
}

function changingState({ repo }: RepositorySession, revs: Iterable<number>): Changeset[] {
  const state = repo.services.nesting?.state;
  if (!state || repo.store.filelog(state).length === 0) return [];
  return [...revs].map((rev) => repo.changeset(rev)).filter(({ files }) => files.includes(state));
}

export function requireLinks(session: RepositorySession, revs: readonly number[]): void {
  for (const changeset of changingState(session, revs))
    for (const problem of brokenLinks(session, changeset, true)) throw new HgError("abort", problem);
}

/** These are warnings: the repository itself is whole. */
export function verifyLinks(session: RepositorySession): void {
  const { repo, ui } = session;
  const excluded = repo.visibility.excluded();
  const state = repo.services.nesting?.state;
  if (!state) return;
  const filelog = repo.store.filelog(state);
  const revs = Array.from({ length: filelog.length }, (_, rev) => filelog.linkRev(rev));
  const changesets = revs.filter((rev) => !excluded.has(rev)).map((rev) => repo.changeset(rev));
  if (changesets.length > 0) ui.status("checking subrepo links\n");
  for (const changeset of changesets) {
    try {
      for (const problem of brokenLinks(session, changeset, false)) ui.warn(`${problem}\n`);
    } catch (error) {
      if (!isHgError(error)) throw error;
      ui.warn(`${changeset.rev}: ${error.message}\n`);
    }
  }
}
