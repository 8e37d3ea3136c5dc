import { HgError, platform, type Repository } from "amalgam-hg";
import { BlobFolder, oidOf } from "./blob-folder.ts";

function userCacheFolder({ config, ui: { env } }: Repository): string | undefined {
  if (config.boolean("experimental", "lfs.disableusercache")) return undefined;
  const configured = config.path?.("lfs", "usercache");
  if (configured) return configured;
  const caches = platform.user.cacheFolder(env);
  return caches && platform.paths.join(caches, "lfs");
}

/** The blobs on this machine: the repository's own, and a cache that all of the user's repositories share. */
export class LocalStore {
  readonly own: BlobFolder;
  private readonly cache: BlobFolder | undefined;

  constructor(private readonly repo: Repository) {
    this.own = new BlobFolder(repo.storage.files.pathOf("lfs/objects"));
    const cache = userCacheFolder(repo);
    this.cache = cache ? new BlobFolder(cache) : undefined;
  }

  /** The folder that has the blob, whole or not. */
  holderOf(oid: string): BlobFolder | undefined {
    return [this.own, this.cache].find((folder) => folder?.has(oid));
  }

  /** A damaged blob is given as it is: the revision's hash then shows the damage, and names the file. */
  read(oid: string): Uint8Array {
    const holder = this.holderOf(oid) ?? this.own;
    const contents = platform.files.read(holder.pathOf(oid));
    if (holder === this.own || oidOf([contents]) === oid) this.noteFound(oid, holder);
    return contents;
  }

  /** The folder to send a blob from, once it is known to be whole. */
  checkedHolderOf(oid: string): BlobFolder {
    const holder = this.holderOf(oid);
    if (!holder)
      throw new HgError("abort", `lfs object ${oid} is not available locally`, {
        hint: "run hg verify to fetch it",
      });
    if (!holder.isIntact(oid))
      throw new HgError("abort", `detected corrupt lfs object: ${oid}`, { hint: "run hg verify" });
    this.noteFound(oid, holder);
    return holder;
  }

  add(oid: string, pieces: Iterable<Uint8Array>): void {
    this.own.write(oid, pieces);
    this.share(oid);
  }

  async receive(oid: string, size: number, pieces: AsyncIterable<Uint8Array>): Promise<void> {
    await this.own.receive(oid, size, pieces);
    this.share(oid);
  }

  private noteFound(oid: string, holder: BlobFolder): void {
    this.repo.ui.note(`lfs: found ${oid} in the ${holder === this.own ? "local lfs store" : "usercache"}\n`);
    if (holder !== this.own) this.ifWritable(() => this.own.link(oid, holder));
  }

  private share(oid: string): void {
    const { cache } = this;
    if (!cache || cache.has(oid)) return;
    this.repo.ui.note(`lfs: adding ${oid} to the usercache\n`);
    this.ifWritable(() => cache.link(oid, this.own));
  }

  /** A second copy is a convenience, which a folder that we may not write to must not turn into a failure. */
  private ifWritable(link: () => void): void {
    try {
      link();
    } catch (error) {
      if (!["EACCES", "EROFS", "EPERM"].includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    }
  }
}
