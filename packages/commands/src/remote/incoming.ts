import type { OptionValues } from "@amalgam/api/interfaces/options";
import { removeIfExists } from "@amalgam/base/platform/files";
import { resolve } from "@amalgam/base/platform/paths";
import { onlyPath, pullPaths } from "@amalgam/config/paths";
import { hidePassword } from "@amalgam/config/url";
import type { RepositorySession } from "@amalgam/dispatch/session/session";
import { findIncoming } from "@amalgam/exchange/discovery/incoming";
import { withPeer } from "@amalgam/exchange/peers/open-peer";
import { expandBranches, lookUpAll } from "@amalgam/exchange/revisions";
import { Queries } from "@amalgam/query/queries";
import { defineBuiltin } from "../definition/define.ts";
import { atMostOneOf } from "../definition/option-checks.ts";
import { checkComparisonOptions, comparisonOptions, listBookmarks, listChangesets } from "./comparison.ts";
import { compareWithNested } from "./nested.ts";
import { peerContext, revisionChoice } from "./peers.ts";

const incomingOptions = {
  ...comparisonOptions,
  bundle: { type: "string", valueName: "FILE", help: "keep the changesets in this file" },
} as const;

type Options = OptionValues<typeof incomingOptions>;

function compareOwn(session: RepositorySession, options: Options, args: readonly string[]): Promise<number> {
  const { repo, queries, ui } = session;
  const path = onlyPath(pullPaths(session, args), "incoming", args[0]);
  return withPeer(peerContext(session, options), path.location, async (peer) => {
    if (options.bookmarks) ui.page("incoming");
    ui.status(`comparing with ${hidePassword(path.location)}\n`);
    if (options.bookmarks) return listBookmarks(repo, peer, "incoming", path.options["bookmarks.mode"]);
    const heads = await lookUpAll(
      peer,
      await expandBranches(peer, revisionChoice(session, options, path), repo),
    );
    const bundleFile = options.bundle && resolve(ui.cwd, options.bundle);
    const incoming = await findIncoming(repo, peer, { heads, force: options.force, bundleFile });
    if (!incoming?.revs.length) {
      // A bundle from an earlier run must not pass for this one's.
      if (bundleFile) removeIfExists(bundleFile);
      ui.status("no changes found\n");
      return 1;
    }
    ui.page("incoming");
    incoming.source.services = repo.services;
    listChangesets(new Queries(incoming.source, queries.registry), incoming.revs, options, "incoming");
    return 0;
  });
}

export default defineBuiltin({
  summary: "list the changesets that a pull would bring",
  usage: "[-p] [-n] [-M] [-f] [-r REV]... [--bundle FILENAME] [SOURCE]",
  description: `Compares this repository with SOURCE, which is "default" if none is given, and changes neither. With --bundle the changesets are kept in a file, so that "hg pull FILE" need not fetch them again.

With -B, lists the bookmarks that differ. --verbose adds what a pull would find: added, advanced, diverged or changed.

Exits with 1 if there is nothing.`,
  options: incomingOptions,
  arguments: { max: 1 },
  run({ session, options, args }) {
    checkComparisonOptions(options);
    atMostOneOf(options, "subrepos", "bundle");
    return compareWithNested(session, options, args, "incoming", compareOwn);
  },
});
