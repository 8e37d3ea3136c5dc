import type { OptionValues } from "@amalgam/api/interfaces/options";
import { onlyPath, pushLocation, pushPaths } from "@amalgam/config/paths";
import { hidePassword } from "@amalgam/config/url";
import type { RepositorySession } from "@amalgam/dispatch/session/session";
import { findOutgoing, reportNoChanges } from "@amalgam/exchange/discovery/outgoing";
import { withPeer } from "@amalgam/exchange/peers/open-peer";
import { defineBuiltin } from "../definition/define.ts";
import { checkComparisonOptions, comparisonOptions, listBookmarks, listChangesets } from "./comparison.ts";
import { compareWithNested } from "./nested.ts";
import { chosenRevs, peerContext } from "./peers.ts";

type Options = OptionValues<typeof comparisonOptions>;

async function compareOwn(
  session: RepositorySession,
  options: Options,
  args: readonly string[],
): Promise<number> {
  const { repo, queries, ui } = session;
  const context = peerContext(session, options);
  const paths = pushPaths(session, args);
  const announce = (location: string) => ui.status(`comparing with ${hidePassword(location)}\n`);
  if (options.bookmarks) {
    const location = pushLocation(onlyPath(paths, "outgoing --bookmarks", args[0]));
    return withPeer(context, location, (peer) => {
      ui.page("outgoing");
      announce(location);
      return listBookmarks(repo, peer, "outgoing");
    });
  }
  const missing = new Set<number>();
  for (const path of paths) {
    announce(pushLocation(path));
    const revs = await chosenRevs(queries, options, path);
    const outgoing = await withPeer(context, pushLocation(path), (peer) =>
      findOutgoing(repo, peer, { revs, force: options.force }),
    );
    if (outgoing.missing.length === 0) reportNoChanges(repo, outgoing.excluded);
    for (const rev of outgoing.missing) missing.add(rev);
  }
  if (missing.size === 0) return 1;
  ui.page("outgoing");
  listChangesets(
    queries,
    [...missing].sort((left, right) => left - right),
    options,
    "outgoing",
  );
  return 0;
}

export default defineBuiltin({
  summary: "list the changesets that a push would send",
  usage: "[-M] [-p] [-n] [-f] [-r REV]... [DEST]...",
  description: `Compares this repository with each DEST, which is "default-push" or "default" if none is given, and changes none of them.

With -B, lists the bookmarks that differ. --verbose adds what a push would find: added, deleted, advanced, diverged or changed.

Exits with 1 if there is nothing.`,
  options: comparisonOptions,
  run({ session, options, args }) {
    checkComparisonOptions(options);
    return compareWithNested(session, options, args, "outgoing", compareOwn);
  },
});
