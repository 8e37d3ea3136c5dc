// The resident server on Windows, where `hg` itself is the client. The pool is a folder in the user's profile, with
// a file `PID.free` or `PID.busy` for each worker, which holds its `Card`. A client claims a worker by renaming that.
import { toText } from "@amalgam/base/bytes";
import { readFile, removeIfExists, renameFile, unlessMissing } from "@amalgam/base/platform/files";
import { listDirectory } from "@amalgam/base/platform/folders";
import { hasEnded, userCacheRoot } from "@amalgam/base/platform/machine";
import { join } from "@amalgam/base/platform/paths";
import { unlessUnreadable } from "@amalgam/base/system-errors";
import type { Environment } from "@amalgam/base/ui";
import type { Terminal } from "@amalgam/terminal/streams";

/** Anyone can list the pipes, so each side shows that it could read the card. */
export interface Card {
  /** The worker's pipe, to which a client sends a `Ring`. */
  readonly bell: string;
  readonly clientsWord: string;
  readonly workersWord: string;
}

export interface Ring {
  readonly word: string;
  /** The client's own pipe, on which the worker then makes its calls. */
  readonly pipe: string;
}

/** The reply to a worker's first call. */
export interface PipedOffer {
  readonly installation: string;
  readonly args: readonly string[];
  readonly env: Environment;
  readonly cwd: string;
  readonly terminal: Pick<Terminal, "input" | "output" | "error">;
}

export type Call = readonly [name: string, ...values: unknown[]];

export interface Reply {
  readonly value?: unknown;
  readonly failure?: { readonly kind: "closed" | "interrupted" | "other"; readonly message: string };
}

export interface PoolEntry {
  readonly id: number;
  readonly isBusy: boolean;
}

export function pipedPoolFolder(env: Environment): string | undefined {
  const root = userCacheRoot(env);
  return env.HGRESIDENTDIR || (root && join(root, "amalgam-hg-resident"));
}

export function cardFile(pool: string, { id, isBusy }: PoolEntry): string {
  return join(pool, `${id}.${isBusy ? "busy" : "free"}`);
}

/** What dead workers have left is removed. */
export function pipedWorkers(pool: string): PoolEntry[] {
  return (unlessMissing(() => listDirectory(pool)) ?? []).sort().flatMap((name) => {
    const [, id, state] = /^(\d+)\.(free|busy)$/.exec(name) ?? [];
    if (id && !hasEnded(Number(id))) return { id: Number(id), isBusy: state === "busy" };
    if (id) unlessUnreadable(() => removeIfExists(join(pool, name)));
    return [];
  });
}

/** Undefined if another client was first. */
export function claim(pool: string, id: number): Card | undefined {
  const [free, busy] = [false, true].map((isBusy) => cardFile(pool, { id, isBusy }));
  return unlessUnreadable(() => {
    renameFile(free, busy);
    return JSON.parse(toText(readFile(busy)));
  });
}
