import { HgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import { pullPaths, type RemotePath } from "@amalgam/config/paths";
import { hidePassword } from "@amalgam/config/url";
import { remoteBookmarks } from "@amalgam/exchange/bookmarks";
import type { Peer } from "@amalgam/exchange/peer";
import { withPeer } from "@amalgam/exchange/peers/open-peer";
import { pull } from "@amalgam/exchange/pull/pull";
import { expandBranches, lookUpAll } from "@amalgam/exchange/revisions";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { adviseAfterIncoming, updateAfterIncoming } from "./after-incoming.ts";
import { bookmarkNames } from "./bookmark-names.ts";
import { peerContext, remoteOptions, revisionChoice } from "./peers.ts";

const options = {
  update: { short: "u", type: "boolean", help: "then update the working copy, if anything came" },
  force: { short: "f", type: "boolean", help: "pull even from an unrelated repository" },
  confirm: { type: "boolean", help: "ask before keeping what came" },
  rev: { short: "r", type: "list", valueName: "REV", help: "pull only this changeset and its ancestors" },
  bookmark: { short: "B", type: "list", valueName: "BOOKMARK", help: "pull this bookmark, replacing ours" },
  branch: { short: "b", type: "list", valueName: "BRANCH", help: "pull only this branch" },
  remoteHidden: {
    type: "boolean",
    advanced: true,
    help: "take hidden changesets too, if the source allows it",
  },
  advice: { type: "boolean", default: true, advanced: true, help: "say what to run next" },
  ...remoteOptions,
} as const;

function updateTarget(repo: WorkingRepository, id: NodeId | undefined) {
  if (id === undefined || repo.has(id)) return id === undefined ? undefined : repo.changeset(id);
  throw new HgError("input", `cannot update to target: filtered revision '${repo.changeset(id).rev}'`);
}

/** `forced` is taken as `try-base`: a delta that would make a chain too costly to read is never kept. */
async function withDeltaPolicy(
  { store: { context } }: WorkingRepository,
  { options }: RemotePath,
  receive: () => Promise<number>,
): Promise<number> {
  const policy = options["pulled-delta-reuse-policy"];
  const { settings } = context;
  if (policy) context.settings = { ...settings, reuseDeltas: true, reuseDeltaBases: policy !== "no-reuse" };
  try {
    return await receive();
  } finally {
    context.settings = settings;
  }
}

/** Gives whether an update left files unresolved. */
async function pullFrom(
  { repo, session, options: given }: BuiltinCall<typeof options>,
  peer: Peer,
  path: RemotePath,
): Promise<boolean> {
  const choice = revisionChoice(session, given, path);
  const symbols = await expandBranches(peer, choice, repo);
  const bookmarks = bookmarkNames(repo, given.bookmark);
  const theirs = symbols.length + bookmarks.length > 0 ? await remoteBookmarks(peer) : undefined;
  const ids = await lookUpAll(peer, symbols);
  const bookmarked = bookmarks.map((name) => {
    const id = theirs?.get(name);
    if (!id) throw new HgError("input", `remote bookmark ${repo.ui.encoding.toLocal(name)} not found!`);
    return id;
  });
  const run = async () => {
    const { force, confirm, insecure } = given;
    const heads = theirs && [...bookmarked, ...ids];
    const bookmarksMode = path.options["bookmarks.mode"];
    const result = await withDeltaPolicy(repo, path, () =>
      pull(repo, peer, {
        heads,
        force,
        confirm,
        insecure,
        bookmarks,
        bookmarksMode,
        remoteBookmarks: theirs,
      }),
    );
    if (result !== 0 && given.update) {
      const name = choice.revs?.[0] ?? choice.branches?.[0] ?? choice.fragment;
      const id = ids[0] && (peer.conversion?.localId(repo, ids[0]) ?? ids[0]);
      return updateAfterIncoming(repo, { target: updateTarget(repo, id), name });
    }
    if (result !== 0 && given.advice) adviseAfterIncoming(repo, result);
    return false;
  };
  return given.update ? repo.withWorkingCopyLock(run) : run();
}

export default defineBuiltin({
  summary: "bring in changes from another repository",
  usage: "[-u] [-f] [-r REV]... [-e CMD] [--remotecmd CMD] [SOURCE]...",
  description: `Adds the changesets that SOURCE has and this repository lacks, with their phases and bookmarks. The working copy stays as it is unless --update is given.

SOURCE is a location or a name from [paths], and "default" if none is given. Several are pulled one after another. With -B, "." means the active bookmark.

Exits with 1 if an update leaves files unresolved.`,
  options,
  async run(call) {
    const { ui, config, session, args } = call;
    if (call.options.update && config.boolean("commands", "update.requiredest")) {
      throw new HgError("input", "update destination required by configuration", {
        hint: "use hg pull followed by hg update DEST",
      });
    }
    const context = { ...peerContext(session, call.options), remoteHidden: call.options.remoteHidden };
    for (const path of pullPaths(session, args)) {
      session.exchangesWith = path.location;
      ui.status(`pulling from ${hidePassword(path.location)}\n`);
      if (await withPeer(context, path.location, (peer) => pullFrom(call, peer, path))) return 1;
    }
    return 0;
  },
});
