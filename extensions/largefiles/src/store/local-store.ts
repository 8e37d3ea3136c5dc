// Contents on this machine, as files named after their hashes: in the repository's `.hg/largefiles`, and in a cache
// that all of the user's repositories have in common. The two are hard links to one another where they can be.
import { HgError, type PendingFile, platform, type Repository, toText } from "amalgam-hg";
import { isHash } from "./stand-ins.ts";

const { files, paths } = platform;

export const STORE_FOLDER = "largefiles";

function newHash() {
  const { createHash }: typeof import("node:crypto") = require("node:crypto");
  return createHash("sha1");
}

export function hashOf(pieces: Iterable<Uint8Array>): string {
  const hash = newHash();
  for (const piece of pieces) hash.update(piece);
  return hash.digest("hex");
}

export class WrongContents extends HgError {
  constructor(
    message: string,
    readonly actual: string,
  ) {
    super("abort", message);
  }
}

/** A file that is being written. It gets its name only if it is whole, and has the hash. */
export class Arrival {
  private readonly hash = newHash();
  private readonly file: PendingFile;

  constructor(
    path: string,
    private readonly expected: string,
  ) {
    this.file = files.begin(path);
  }

  readonly add = (piece: Uint8Array): void => {
    this.hash.update(piece);
    this.file.write(piece);
  };

  keep(): void {
    const actual = this.hash.digest("hex");
    if (actual !== this.expected) throw new WrongContents("largefile contents do not match hash", actual);
    this.file.keep();
  }

  close(): void {
    this.file.close();
  }
}

export function writeChecked(path: string, hash: string, pieces: Iterable<Uint8Array>): void {
  const arrival = new Arrival(path, hash);
  try {
    for (const piece of pieces) arrival.add(piece);
    arrival.keep();
  } finally {
    arrival.close();
  }
}

/** The pieces of a stored file. Throws after the last if they do not have the hash. */
export function* readChecked(path: string, expected: string): Iterable<Uint8Array> {
  const hash = newHash();
  for (const piece of files.readPieces(path)) {
    hash.update(piece);
    yield piece;
  }
  const actual = hash.digest("hex");
  if (actual !== expected) throw new WrongContents(`data corruption in ${path} with hash ${actual}`, actual);
}

export function sizeOf(path: string): number {
  return files.info(path, { followLink: true })?.size ?? 0;
}

function userCacheOf({ config, ui }: Repository): string | undefined {
  const configured = config.path?.("largefiles", "usercache");
  if (configured) return configured;
  const caches = platform.user.cacheFolder(ui.env);
  return caches && paths.join(caches, "largefiles");
}

/** A link only saves space or a download, so a folder that cannot be written is no failure. */
function tryLink(from: string, to: string): boolean {
  try {
    files.linkOrCopy(from, to);
    return true;
  } catch (error) {
    if (error instanceof Error && "code" in error) return false;
    throw error;
  }
}

export class LocalStore {
  /** A share writes to its source's, and may have one of its own from before. */
  private readonly folders: readonly string[];
  private readonly cache: string | undefined;

  /** @param root Another repository on this machine, which is taken to use the same cache. */
  constructor(repo: Repository, root?: string) {
    const own = root ? paths.join(root, ".hg") : paths.dirname(repo.metadata.pathOf(STORE_FOLDER));
    const link = paths.join(own, "sharedpath");
    const shared = files.exists(link)
      ? [paths.resolve(own, toText(files.read(link)).replace(/\n$/, ""))]
      : [];
    this.folders = [...shared, own].map((folder) => paths.join(folder, STORE_FOLDER));
    this.cache = userCacheOf(repo);
  }

  pathOf(hash: string): string {
    return paths.join(this.folders[0], hash);
  }

  /** Without a look at the user's cache. */
  findOwn(hash: string): string | undefined {
    return isHash(hash)
      ? this.folders.map((folder) => paths.join(folder, hash)).find(files.exists)
      : undefined;
  }

  findCached(hash: string): string | undefined {
    const cached = this.cache && isHash(hash) ? paths.join(this.cache, hash) : undefined;
    return cached && files.exists(cached) ? cached : undefined;
  }

  /** The file that has the contents. One from the user's cache becomes the repository's too. */
  find(hash: string): string | undefined {
    const own = this.findOwn(hash);
    const cached = own ? undefined : this.findCached(hash);
    if (!cached) return own;
    return tryLink(cached, this.pathOf(hash)) ? this.pathOf(hash) : cached;
  }

  /** Throws `WrongContents` unless the pieces have the hash. */
  add(hash: string, pieces: Iterable<Uint8Array>): void {
    writeChecked(this.pathOf(hash), hash, pieces);
  }

  /** Renames the copies that do not have their hash, so that a sound one can take their place. Tells if one is left. */
  setAsideDamaged(hash: string): boolean {
    for (const path of [this.findOwn(hash), this.findCached(hash)]) {
      if (!path) continue;
      if (hashOf(files.readPieces(path)) === hash) return true;
      if (tryLink(path, `${path}.damaged`)) files.remove(path);
    }
    return false;
  }

  /** Puts what the repository has into the user's cache. */
  share(hash: string): void {
    const [own, cached] = [this.findOwn(hash), this.cache && paths.join(this.cache, hash)];
    if (own && cached && (!files.exists(cached) || sizeOf(cached) !== sizeOf(own))) tryLink(own, cached);
  }
}
