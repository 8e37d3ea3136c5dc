// A command's cache holds the chunks that it has needed so far, as one script, and V8's bytecode for the
// functions that it ran. One run finds the chunks, and the next adds the bytecode. The file has the lengths of
// the source and of the bytecode (32 bits each, little-endian), and then both. All of that
// stands twice: V8 crashes on damaged bytecode, and comparing costs less than loading a module with a checksum.
import {
  accessSync,
  closeSync,
  constants,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { isAbsolute, join } from "node:path";
import { Script } from "node:vm";
import type { Chunk } from "./chunks.ts";

const HEADER_SIZE = 8;
const PIECE_SIZE = 128 << 10;
const UNUSED_BUILD_LIFETIME = 30 * 24 * 3600 * 1000;

function isWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** The cache is code, so nobody else may be able to write it: under sudo, HOME can be another user's. */
function isPrivate(folder: string): boolean {
  const stats = statSync(folder, { throwIfNoEntry: false });
  // Windows has no owners to compare, and keeps LOCALAPPDATA to its user.
  if (!process.geteuid) return stats !== undefined;
  return stats !== undefined && stats.uid === process.geteuid() && (stats.mode & 0o022) === 0;
}

/** A folder of the installation if that can be written, and otherwise one of the user's own. */
export function cacheFolder(installation: string, env: NodeJS.ProcessEnv): string | undefined {
  // Windows calls every folder writable.
  return process.platform !== "win32" && isWritable(installation)
    ? join(installation, "cache")
    : userCacheFolder(env);
}

export function userCacheFolder(env: NodeJS.ProcessEnv): string | undefined {
  try {
    const cache = process.platform === "win32" ? env.LOCALAPPDATA : env.XDG_CACHE_HOME;
    const parent = cache || env.HOME;
    if (!parent || !isAbsolute(parent) || !isPrivate(parent)) return undefined;
    const folder = join(parent, cache ? "" : ".cache", "amalgam-hg");
    if (!isPrivate(folder)) mkdirSync(folder, { recursive: true, mode: 0o700 });
    return isPrivate(folder) ? folder : undefined;
  } catch {
    return undefined;
  }
}

/** A file's first half, if the second is the same. That one passes through a small buffer, since fresh memory is dear. */
function readIfTwice(path: string): Buffer | undefined {
  const descriptor = openSync(path, "r");
  try {
    const { size } = fstatSync(descriptor);
    const [contents, piece] = [Buffer.allocUnsafe(size >> 1), Buffer.allocUnsafe(PIECE_SIZE)];
    if (2 * readSync(descriptor, contents) !== size) return undefined;
    for (let at = 0; at < contents.length; at += PIECE_SIZE) {
      const end = Math.min(at + PIECE_SIZE, contents.length);
      if (piece.compare(contents, at, end, 0, readSync(descriptor, piece)) !== 0) return undefined;
    }
    return contents;
  } finally {
    closeSync(descriptor);
  }
}

export class CodeCache {
  readonly chunks: Readonly<Record<number, Chunk>> = {};
  private source = "";
  /** The script, if its bytecode is yet to be stored. */
  private uncached: Script | undefined;

  /** @param build Starts the names of the files that this build of the program can use. */
  constructor(
    private readonly folder: string,
    private readonly build: string,
    private readonly command: string,
  ) {
    try {
      const contents = readIfTwice(this.path);
      if (!contents) return;
      const sourceEnd = HEADER_SIZE + contents.readUInt32LE(0);
      if (sourceEnd + contents.readUInt32LE(4) !== contents.length) return;
      const source = contents.toString("utf8", HEADER_SIZE, sourceEnd);
      const cachedData = sourceEnd < contents.length ? contents.subarray(sourceEnd) : undefined;
      const script = new Script(source, { filename: "amalgam-hg", cachedData });
      this.chunks = script.runInThisContext() ?? {};
      this.source = source;
      if (!cachedData || script.cachedDataRejected) this.uncached = script;
    } catch {
      // A missing or damaged cache is written anew.
    }
  }

  /** @param added The chunks that this run needed beyond those in the cache. */
  update(added: ReadonlyMap<number, string>): void {
    try {
      if (added.size > 0) {
        const entries = Array.from(added, ([chunk, source]) => `${chunk}:${source},\n`);
        this.write(`({${this.source.slice(2, -2)}${entries.join("")}})`, Buffer.alloc(0));
      } else if (this.uncached) {
        this.write(this.source, this.uncached.createCachedData());
      }
    } catch {
      // Without a cache the next run only starts more slowly.
    }
  }

  private get path(): string {
    return join(this.folder, `${this.build}-${this.command}`);
  }

  private write(source: string, bytecode: Buffer): void {
    const [header, text] = [Buffer.alloc(HEADER_SIZE), Buffer.from(source)];
    header.writeUInt32LE(text.length, 0);
    header.writeUInt32LE(bytecode.length, 4);
    mkdirSync(this.folder, { recursive: true, mode: 0o755 });
    if (this.source === "") this.removeOtherBuilds();
    const temporary = `${this.path}.${process.pid}`;
    writeFileSync(temporary, Buffer.concat([header, text, bytecode, header, text, bytecode]), {
      mode: 0o644,
    });
    renameSync(temporary, this.path);
  }

  private removeOtherBuilds(): void {
    for (const name of readdirSync(this.folder).filter((other) => !other.startsWith(this.build))) {
      const path = join(this.folder, name);
      if (Date.now() - statSync(path).mtimeMs > UNUSED_BUILD_LIFETIME) rmSync(path, { force: true });
    }
  }
}
