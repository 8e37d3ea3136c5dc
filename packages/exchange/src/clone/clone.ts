import { HgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import { Directory } from "@amalgam/base/platform/directory";
import { lstatIfExists, statIfExists } from "@amalgam/base/platform/files";
import { listDirectory } from "@amalgam/base/platform/folders";
import { resolve } from "@amalgam/base/platform/paths";
import { isLocal, localPath, parseUrl } from "@amalgam/config/url";
import { extensionRequirements } from "@amalgam/repo/history/stored-formats";
import { createRepository, warnOfIgnoredFormats } from "@amalgam/repo/repository/create";
import { startNarrow } from "@amalgam/repo/repository/narrow";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import { newRequirements } from "@amalgam/store/layout/requirements";
import { withoutPassword } from "../http/credentials.ts";
import type { Peer, PeerContext } from "../peer.ts";
import { createRemoteRepository, withPeer } from "../peers/open-peer.ts";
import { pull } from "../pull/pull.ts";
import { push } from "../push/push.ts";
import { canCopy, copyRepository, requirementsOfCopy } from "./copy.ts";

export interface CloneOptions {
  /** Only these changesets and their ancestors. */
  readonly heads?: readonly NodeId[];
  /** Pulls even where the store's files could be linked or streamed. */
  readonly pull?: boolean;
  readonly stream?: boolean;
  /** Sees the new repository before it has any history of its own. */
  prepare?(opened: OpenedRepository): void;
}

export type OpenedRepository = Awaited<ReturnType<PeerContext["openRepository"]>>;

export function checkDestination(context: PeerContext, destination: string): void {
  if (destination === "") throw new HgError("input", "empty destination path is not valid");
  const path = resolve(context.ui.cwd, destination);
  if (!lstatIfExists(path)) return;
  if (!statIfExists(path)?.isDirectory())
    throw new HgError("input", `destination '${destination}' already exists`);
  if (listDirectory(path).length > 0) throw new HgError("input", `destination '${destination}' is not empty`);
}

/** Records where a clone came from: as an absolute path, or as a URL without its password. */
export function recordSource(repo: RepositoryStorage, source: string): void {
  const path = localPath(source);
  const isPath = isLocal(source);
  const location = isPath ? resolve(repo.ui.cwd, path) : withoutPassword(parseUrl(source));
  writeDefaultPath(repo.metadata, location);
  repo.config.set("paths", "default", location, "clone");
}

export function writeDefaultPath(metadata: Directory, location: string): void {
  // A line end in a path must not start a setting of its own.
  const paths = `[paths]\ndefault = ${location.replace(/\r\n?|\n/g, "\n ")}\n`;
  // Scripts append to a new clone's hgrc, counting on its last section being [ui].
  metadata.write("hgrc", `${paths}\n[ui]\n# Settings for this repository alone, such as username.\n`);
}

/** Runs `fill` for a repository that is being made, and removes what it made if it fails. */
export async function removingOnFailure<Result>(path: string, fill: () => Promise<Result>): Promise<Result> {
  const made = lstatIfExists(path) ? ".hg" : "";
  try {
    return await fill();
  } catch (error) {
    new Directory(path).removeTree(made);
    throw error;
  }
}

/** Makes a repository with a peer's history, and no working files yet. The caller closes it. */
export function cloneHistory(
  context: PeerContext,
  peer: Peer,
  destination: string,
  options: CloneOptions,
): Promise<OpenedRepository> {
  const path = resolve(context.ui.cwd, destination);
  const { local } = peer;
  const source =
    local && !options.pull && !options.heads && !local.store.narrowing && canCopy(local) ? local : undefined;
  return removingOnFailure(path, async () => {
    // What the source needs an extension for enables that extension in the clone too.
    const requirements = source
      ? requirementsOfCopy(source, context.config)
      : new Set([...newRequirements(context.config), ...(local ? extensionRequirements(local) : [])]);
    if (!source) warnOfIgnoredFormats(context.ui, context.config);
    createRepository(path, context.config, { shownPath: destination, requirements });
    const opened = await context.openRepository(path);
    if (local?.store.narrowing) startNarrow(opened.repo, local.store.narrowing);
    options.prepare?.(opened);
    if (!source || opened.repo.store.narrowing || !copyRepository(source, opened.repo)) {
      const stream = options.stream || (options.pull ? false : undefined);
      await pull(opened.repo, peer, {
        heads: options.heads,
        stream,
        quietBookmarks: true,
        isNew: true,
        insecure: context.insecure,
      });
    }
    return opened;
  });
}

/** Makes a repository on another machine, and pushes to it. */
export async function cloneToRemote(
  context: PeerContext,
  { local }: Peer,
  destination: string,
  { heads }: CloneOptions,
): Promise<void> {
  await createRemoteRepository(context, destination);
  if (!local) throw new HgError("abort", "clone from remote to remote not supported");
  const revs = heads?.map((id) => local.changelog.rev(id));
  await withPeer(context, destination, (peer) =>
    push(local, peer, { revs, bookmarks: local.bookmarks.names() }),
  );
}
