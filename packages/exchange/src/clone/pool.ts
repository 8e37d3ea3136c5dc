// Pooled storage (`share.pool`): clones of one project share a store, so each fetches only what is new.

import { HgError, isHgError } from "@amalgam/base/errors";
import { NULL_ID, sha1 } from "@amalgam/base/node-id";
import { Directory } from "@amalgam/base/platform/directory";
import { expandPath } from "@amalgam/base/platform/expand-path";
import { resolve } from "@amalgam/base/platform/paths";
import { createRepository } from "@amalgam/repo/repository/create";
import { readLayout } from "@amalgam/repo/storage/layout";
import { Lock } from "@amalgam/store/lock";
import type { Peer, PeerContext } from "../peer.ts";
import { pull } from "../pull/pull.ts";
import { isExtensionEnabled } from "../server/offer.ts";
import { type CloneOptions, cloneHistory, type OpenedRepository, removingOnFailure } from "./clone.ts";

export interface PoolEntry {
  readonly pool: Directory;
  readonly name: string;
}

/** Where in the pool a peer's history belongs. Undefined if no pool is to be used. */
export async function findPoolEntry(
  { ui, config }: PeerContext,
  peer: Peer,
  source: string,
): Promise<PoolEntry | undefined> {
  const folder = config.string("share", "pool");
  if (!folder || !isExtensionEnabled(config, "share")) return undefined;
  const pool = new Directory(resolve(ui.cwd, expandPath(folder, ui.env)));
  const naming = config.string("share", "poolnaming");
  if (naming === "remote") return { pool, name: sha1(source) };
  if (naming !== "identity") throw new HgError("abort", `unknown share naming mode: ${naming}`);
  const name = await peer
    .lookup("0")
    .catch((error) => (isHgError(error) ? undefined : Promise.reject(error)));
  if (name && name !== NULL_ID) return { pool, name };
  const isEmpty = (await peer.lookup("tip")) === NULL_ID;
  ui.status(
    `(not using pooled storage: ${isEmpty ? "remote appears to be empty" : "unable to resolve identity of remote"})\n`,
  );
  return undefined;
}

async function fillPool(
  context: PeerContext,
  peer: Peer,
  { pool, name }: PoolEntry,
  options: CloneOptions,
): Promise<void> {
  const { ui, config } = context;
  pool.makeDirectory("");
  const lock = Lock.acquire(pool, `${name}.lock`, {
    description: `pool ${pool.path}`,
    timeout: config.integer("ui", "timeout", 600),
    ui,
  });
  try {
    ui.status(`(sharing from ${pool.exists(name) ? "existing" : "new"} pooled repository ${name})\n`);
    if (!pool.exists(name))
      (
        await cloneHistory(context, peer, pool.pathOf(name), { ...options, pull: true, prepare: undefined })
      ).close();
  } finally {
    lock.release();
  }
}

/** Like `cloneHistory`, with the store in the pool. */
export async function cloneIntoPool(
  context: PeerContext,
  peer: Peer,
  entry: PoolEntry,
  destination: string,
  options: CloneOptions,
): Promise<OpenedRepository> {
  await fillPool(context, peer, entry, options);
  const path = resolve(context.ui.cwd, destination);
  const { requirements, metadata } = readLayout(entry.pool.pathOf(entry.name));
  return removingOnFailure(path, async () => {
    createRepository(path, context.config, {
      shownPath: destination,
      requirements: new Set([...requirements, "shared"]),
    });
    new Directory(path).write(".hg/sharedpath", metadata.path);
    const opened = await context.openRepository(path);
    options.prepare?.(opened);
    await pull(opened.repo, peer, { heads: options.heads, insecure: context.insecure });
    return opened;
  });
}
