// Exchange in nested repositories.
import type { OptionValues } from "@amalgam/api/interfaces/options";
import { pullPaths, pushLocation, pushPaths } from "@amalgam/config/paths";
import { hidePassword } from "@amalgam/config/url";
import { isUnchangedSinceSent, noteAsSent } from "@amalgam/dispatch/nested/sources";
import type { RepositorySession } from "@amalgam/dispatch/session/session";
import { withPeer } from "@amalgam/exchange/peers/open-peer";
import { push } from "@amalgam/exchange/push/push";
import { nestedEntries } from "@amalgam/repo/history/nested-entries";
import type { comparisonOptions } from "./comparison.ts";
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

/** Runs `incoming` or `outgoing`, with `-S` in each nested Mercurial repository too. Gives 0 if any has something. */
export async function compareWithNested<Options extends OptionValues<typeof comparisonOptions>>(
  session: RepositorySession,
  options: Options,
  args: readonly string[],
  direction: "incoming" | "outgoing",
  compareOwn: (session: RepositorySession, options: Options, args: readonly string[]) => Promise<number>,
): Promise<number> {
  let exitCode = await compareOwn(session, options, args);
  if (!options.subrepos || options.bookmarks) return exitCode;
  const isPush = direction === "outgoing";
  if (!session.placement)
    session.exchangesWith = isPush
      ? pushLocation(pushPaths(session, args)[0])
      : pullPaths(session, args)[0].location;
  const whole = { ...options, rev: [], branch: [] };
  for (const entry of nestedEntries(session.repo.workingCopy)) {
    const { nested } = session;
    const inner = nested?.nesting.foreign(entry) ? undefined : nested?.open(entry);
    if (!nested || !inner) continue;
    const own = await nested.within(entry.path, () =>
      compareWithNested(inner, whole, [nested.requireLocation(entry, isPush)], direction, compareOwn),
    );
    exitCode = Math.min(exitCode, own);
  }
  return exitCode;
}
