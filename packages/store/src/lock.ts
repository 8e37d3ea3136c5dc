// A lock is a symbolic link to `host:pid`, or a file that holds that text where links cannot be made. On
// Linux the host ends with `/` and the id of the process namespace.

import { toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import type { Directory } from "@amalgam/base/platform/directory";
import { makeLinkOrFile, readFile, readLink, unlessMissing } from "@amalgam/base/platform/files";
import { hasEnded, hostName, processId, processNamespace } from "@amalgam/base/platform/machine";
import { splitOnce } from "@amalgam/base/strings";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import type { Ui } from "@amalgam/base/ui";

export interface LockOptions {
  /** What it guards, such as `repository /path` or `working directory of /path`. */
  readonly description: string;
  /** Seconds to wait for its holder: `ui.timeout`. With 0 a held lock fails at once; below 0 waits for ever. */
  readonly timeout: number;
  /** Seconds to wait before saying so: `ui.timeout.warn`. Below 0 stays silent. */
  readonly warnAfter?: number;
  readonly ui?: Ui;
}

/** The lock is held by someone else (`holder` is set), or cannot be made at all. */
export class LockError extends HgError {
  constructor(
    message: string,
    readonly holder?: string,
  ) {
    super("state", message, holder === "" ? { hint: "lock might be very busy" } : {});
  }
}

const POLL_MILLISECONDS = 50;

export function lockHost(): string {
  const namespace = processNamespace();
  return namespace === undefined ? hostName() : `${hostName()}/${namespace.toString(16)}`;
}

/** Who holds a lock, as `host:pid`. Undefined if it is free. */
export function lockHolder(directory: Directory, name: string): string | undefined {
  const path = directory.pathOf(name);
  return unlessMissing(() =>
    toText(directory.stat(name)?.isSymbolicLink() ? readLink(path) : readFile(path)),
  );
}

function create(path: string, holder: string): boolean {
  try {
    makeLinkOrFile(holder, path);
    return true;
  } catch (error) {
    if (isSystemError(error, "EEXIST")) return false;
    throw error;
  }
}

/** Whether the holder was a process of this machine that has ended. */
function isStale(holder: string): boolean {
  const [host, pid = ""] = splitOnce(holder, ":");
  return host === lockHost() && /^[1-9]\d{0,8}$/.test(pid) && hasEnded(Number(pid));
}

/** Whether a process that may still be running holds a lock. */
export function isLockAlive(directory: Directory, name: string): boolean {
  const holder = lockHolder(directory, name);
  return holder !== undefined && !isStale(holder);
}

/** Takes the lock if it can, and otherwise gives its holder. */
function attempt(directory: Directory, name: string): string | undefined {
  for (let tries = 0; tries < 5; tries++) {
    if (create(directory.pathOf(name), `${lockHost()}:${processId()}`)) return undefined;
    const holder = lockHolder(directory, name);
    if (holder === undefined) continue;
    // A second lock keeps two processes from both breaking it, the later one removing the earlier one's.
    if (!isStale(holder) || attempt(directory, `${name}.break`) !== undefined) return holder;
    try {
      if (lockHolder(directory, name) === holder) directory.remove(name);
    } finally {
      directory.remove(`${name}.break`);
    }
  }
  return "";
}

function waitingMessage(description: string, holder: string): string {
  const [host, pid] = splitOnce(holder, ":");
  const who = pid === undefined ? `'${holder}'` : `process '${pid}' on host '${host}'`;
  return `waiting for lock on ${description} held by ${who}\n`;
}

function wait(directory: Directory, name: string, options: LockOptions): void {
  const { description, timeout, warnAfter = 0, ui } = options;
  const started = Date.now();
  const seconds = () => (Date.now() - started) / 1000;
  let warned = false;
  for (let holder = attempt(directory, name); holder !== undefined; holder = attempt(directory, name)) {
    if (timeout === 0) throw new LockError(`${description}: lock held by '${holder}'`, holder);
    if (!warned && warnAfter >= 0 && seconds() >= warnAfter) {
      warned = true;
      ui?.warn(waitingMessage(description, holder));
    }
    // Flushing is also where an interrupt from the user is noticed.
    ui?.flush();
    if (timeout > 0 && seconds() >= timeout) {
      throw new LockError(`${description}: timed out waiting for lock held by '${holder}'`, holder);
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MILLISECONDS);
  }
  if (warned) ui?.warn(`got lock after ${Math.ceil(seconds())} seconds\n`);
}

/** A held lock, which Mercurial respects too. */
export class Lock {
  private released = false;

  private constructor(
    private readonly directory: Directory,
    private readonly name: string,
  ) {}

  /** Waits for the lock and takes it, breaking one whose process has ended. Throws a `LockError`. */
  static acquire(directory: Directory, name: string, options: LockOptions): Lock {
    try {
      wait(directory, name, options);
    } catch (error) {
      if (!isSystemError(error)) throw error;
      throw new LockError(`could not lock ${options.description}: ${reasonOf(error)}`);
    }
    return new Lock(directory, name);
  }

  get held(): boolean {
    return !this.released;
  }

  release(): void {
    if (this.released) return;
    this.released = true;
    this.directory.remove(this.name);
  }
}
