import { HgError, isHgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import { basename, normalize } from "@amalgam/base/platform/paths";
import { expandLocation, onlyPath, pullPaths, type RemotePath } from "@amalgam/config/paths";
import { localPath, parseUrl } from "@amalgam/config/url";
import type { RepositorySession, Session } from "@amalgam/dispatch/session/session";
import {
  checkDestination,
  cloneHistory,
  cloneToRemote,
  type OpenedRepository,
  recordSource,
} from "@amalgam/exchange/clone/clone";
import { cloneConverting } from "@amalgam/exchange/clone/converted";
import { cloneIntoPool, findPoolEntry } from "@amalgam/exchange/clone/pool";
import { announceExchange } from "@amalgam/exchange/counterpart";
import type { Conversion, Peer } from "@amalgam/exchange/peer";
import { isRemote, withPeer } from "@amalgam/exchange/peers/open-peer";
import { expandBranches, lookUpAll } from "@amalgam/exchange/revisions";
import { updateAndReport } from "@amalgam/repo/checkout/checkout";
import type { Changeset } from "@amalgam/repo/history/changeset";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { atMostOneOf } from "../definition/option-checks.ts";
import { peerContext, remoteOptions, revisionChoice } from "../remote/peers.ts";

const options = {
  noupdate: { short: "U", type: "boolean", help: "check out no files" },
  updaterev: { short: "u", type: "string", valueName: "REV", help: "the revision to check out" },
  rev: { short: "r", type: "list", valueName: "REV", help: "take only this changeset and its ancestors" },
  branch: { short: "b", type: "list", valueName: "BRANCH", help: "take only this branch and its ancestors" },
  pull: { type: "boolean", help: "rewrite the history instead of linking or copying its files" },
  uncompressed: { type: "boolean", advanced: true, help: "an older name for --stream" },
  stream: { type: "boolean", help: "take the server's files as they are" },
  ...remoteOptions,
} as const;

function lookUpIfKnown(repo: WorkingRepository, symbol: string | undefined): Changeset | undefined {
  try {
    return symbol ? repo.lookup(symbol) : undefined;
  } catch (error) {
    if (isHgError(error)) return undefined;
    throw error;
  }
}

function defaultTarget(repo: WorkingRepository): Changeset {
  return repo.changeset(repo.branches.tip("default") ?? repo.tip.rev);
}

/** @param wanted What `-u`, `-r` or `-b` named at the source. @param name The value of `-u`. */
function checkOutClone(repo: WorkingRepository, wanted: NodeId | undefined, name: string | undefined): void {
  const { ui } = repo;
  const chosen = wanted && repo.has(wanted) ? repo.changeset(wanted) : lookUpIfKnown(repo, name);
  const marked = chosen ? undefined : repo.bookmarks.get("@");
  const target = chosen ?? (marked ? repo.changeset(marked) : defaultTarget(repo));
  const branch = ui.encoding.toLocal(target.branch);
  if (!marked) ui.status(`updating to branch ${branch}\n`);
  else ui.status(`updating to bookmark @${branch === "default" ? "" : ` on branch ${branch}`}\n`);
  updateAndReport(repo, target);
  const bookmark = marked ? "@" : ui.encoding.fromLocal(name ?? "");
  if (repo.bookmarks.has(bookmark)) repo.bookmarks.activate(bookmark);
}

function destinationOf(
  { ui, session, args }: BuiltinCall<typeof options, "none">,
  source: RemotePath,
  { conversion }: Peer,
): string {
  if (args.length > 1) return localPath(expandLocation(session, args[1]));
  const { path } = parseUrl(source.location);
  const name = conversion?.name ?? (path && basename(normalize(path)));
  if (name) ui.status(`destination directory: ${name}\n`);
  return name;
}

/** Tells this command's extensions of the new repository, which `peerContext` opens as a session. */
function announcer({ plugins }: Session): (opened: OpenedRepository) => void {
  return (opened) => plugins.registry.signals.cloneCreated.call((opened as RepositorySession).publicRepo);
}

/** Another kind of repository has bookmarks for its branches, so one of them becomes active. */
async function cloneForeign(
  call: BuiltinCall<typeof options, "none">,
  peer: Peer,
  conversion: Conversion,
  source: RemotePath,
): Promise<void> {
  const { ui, session, options: given } = call;
  const destination = destinationOf(call, source, peer);
  if (given.stream || given.uncompressed || isRemote(destination))
    throw new HgError("input", "only a Mercurial repository can be streamed, or cloned to another machine");
  const choice = revisionChoice(session, given, source);
  const symbols = await expandBranches(peer, choice);
  const heads = symbols.length > 0 ? await lookUpAll(peer, symbols) : undefined;
  const recorded = peer.url + (source.branch ? `#${source.branch}` : "");
  const context = peerContext(session, given);
  const { repo } = await cloneConverting(context, peer, destination, {
    heads,
    source: recorded,
    prepare: announcer(session),
  });
  if (!given.noupdate) {
    const chosen = given.updaterev && ui.encoding.fromLocal(given.updaterev);
    const name =
      chosen ||
      (choice.revs?.[0] ?? choice.branches?.[0] ?? choice.fragment ?? (await conversion.mainBookmark()));
    const marked = name === undefined ? undefined : repo.bookmarks.get(name);
    const target = marked
      ? repo.changeset(marked)
      : (lookUpIfKnown(repo, given.updaterev) ??
        (chosen || heads
          ? repo.changeset(conversion.localId(repo, await peer.lookup(chosen || symbols[0])))
          : defaultTarget(repo)));
    ui.status(
      `updating to ${ui.encoding.toLocal(marked ? `bookmark ${name}` : `branch ${target.branch}`)}\n`,
    );
    updateAndReport(repo, target);
    if (name && marked) repo.bookmarks.activate(name);
  }
  repo.branches.warmCaches();
}

async function cloneFrom(
  call: BuiltinCall<typeof options, "none">,
  peer: Peer,
  source: RemotePath,
): Promise<void> {
  const { ui, session, options: given } = call;
  const context = peerContext(session, given);
  const symbols = await expandBranches(peer, revisionChoice(session, given, source), peer.local);
  const destination = destinationOf(call, source, peer);
  checkDestination(context, destination);
  const heads = symbols.length > 0 ? await lookUpAll(peer, symbols) : undefined;
  const prepare = announcer(session);
  const choices = { prepare, heads, pull: given.pull, stream: given.stream || given.uncompressed };
  if (isRemote(destination)) return cloneToRemote(context, peer, destination, choices);
  const entry = await findPoolEntry(context, peer, localPath(source.location));
  const { repo } = await (entry
    ? cloneIntoPool(context, peer, entry, destination, choices)
    : cloneHistory(context, peer, destination, choices));
  recordSource(repo, source.rawLocation);
  // Relative subrepositories are fetched with the password, which the hgrc does not keep.
  if (isRemote(source.location)) repo.config.set("paths", "default", source.location, "clone");
  await announceExchange(repo, peer);
  if (!given.noupdate && entry) {
    ui.status("updating working directory\n");
    updateAndReport(repo, lookUpIfKnown(repo, given.updaterev) ?? defaultTarget(repo));
  } else if (!given.noupdate) {
    const wanted = given.updaterev ? await peer.lookup(ui.encoding.fromLocal(given.updaterev)) : heads?.[0];
    checkOutClone(repo, wanted, given.updaterev);
  }
  repo.branches.warmCaches();
}

export default defineBuiltin({
  summary: "copy a repository",
  usage: "[OPTION]... SOURCE [DEST]",
  description: `Makes a new repository in DEST with the history of SOURCE, and records SOURCE as its default path. DEST is the last part of SOURCE if it is not given, and may be an ssh:// location.

On one file system the history's files are hard-linked, which is quick and takes no space. --pull, -r, -b and SOURCE#REV pull instead. --stream saves both sides work, and sends more data.

The revision that is checked out is the first that there is of: the one given with -u, the first given with -r, -b or #, the bookmark "@", the newest head of the default branch, and the tip.`,
  options,
  arguments: { min: 1, max: 2 },
  repository: "none",
  run(call) {
    const { session, args } = call;
    atMostOneOf(call.options, "noupdate", "updaterev");
    const source = onlyPath(pullPaths(session, [args[0]]), "clone", args[0]);
    return withPeer(peerContext(session, call.options), source.location, (peer) =>
      peer.conversion ? cloneForeign(call, peer, peer.conversion, source) : cloneFrom(call, peer, source),
    );
  },
});
