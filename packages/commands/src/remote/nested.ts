// Exchange in nested repositories.
import { hidePassword } from "@amalgam/config/url";
import { isUnchangedSinceSent, noteAsSent } from "@amalgam/dispatch/nested/sources";
import type { RepositorySession } from "@amalgam/dispatch/session/session";
import { withPeer } from "@amalgam/exchange/peers/open-peer";
import { push } from "@amalgam/exchange/push/push";
import { nestedEntries } from "@amalgam/repo/history/nested-entries";
import { peerContext } from "./peers.ts";

type PushFlags = Parameters<typeof peerContext>[1] & {
  readonly force?: boolean;
  readonly newBranch?: boolean;
};

/** Pushes the innermost first, so that no changeset arrives before what it records. Gives whether all went well. */
export async function pushNested(session: RepositorySession, flags: PushFlags): Promise<boolean> {
  const { ui, repo } = session;
  const { force = false, newBranch } = flags;
  for (const entry of nestedEntries(repo.workingCopy.parent1)) {
    const { nested } = session;
    const foreign = nested?.nesting.foreign(entry);
    if (foreign && !foreign.push(force)) return false;
    const inner = foreign ? undefined : nested?.open(entry);
    if (!nested || !inner) continue;
    if (!(await pushNested(inner, flags))) return false;
    const hasSucceeded = await nested.within(entry.path, async () => {
      const name = nested.prefix + entry.path;
      const location = nested.requireLocation(entry, true);
      if (!force && isUnchangedSinceSent(inner.repo, location)) {
        ui.status(`no changes made to subrepo ${name} since last push to ${hidePassword(location)}\n`);
        return true;
      }
      ui.status(`pushing subrepo ${name} to ${hidePassword(location)}\n`);
      const { changesets } = await withPeer(peerContext(session, flags), location, (peer) =>
        push(inner.repo, peer, { force, newBranch }),
      );
      if (changesets !== 0) noteAsSent(inner.repo, location);
      return changesets !== 0;
    });
    if (!hasSucceeded) return false;
  }
  return true;
}

/** Runs `incoming` or `outgoing` in each nested Mercurial repository. Gives 0 if any has something, or else 1. */
export async function compareNested(
  session: RepositorySession,
  isPush: boolean,
  compare: (inner: RepositorySession, location: string) => Promise<number>,
): Promise<number> {
  let exitCode = 1;
  for (const entry of nestedEntries(session.repo.workingCopy)) {
    const { nested } = session;
    const inner = nested?.nesting.foreign(entry) ? undefined : nested?.open(entry);
    if (!nested || !inner) continue;
    const own = await nested.within(entry.path, () => compare(inner, nested.requireLocation(entry, isPush)));
    exitCode = Math.min(exitCode, own);
  }
  return exitCode;
}
