import { HgError, type PendingFile, platform } from "amalgam-hg";

function newHash() {
  const { createHash }: typeof import("node:crypto") = require("node:crypto");
  return createHash("sha256");
}

export function oidOf(pieces: Iterable<Uint8Array>): string {
  const hash = newHash();
  for (const piece of pieces) hash.update(piece);
  return hash.digest("hex");
}

export class CorruptBlobError extends HgError {
  constructor(oid: string) {
    super("abort", `corrupt remote lfs object: ${oid}`);
  }
}

/** A blob that is being written. It gets its name only if it is whole and on the disk. */
class Arrival {
  private readonly hash = newHash();
  private readonly file: PendingFile;

  constructor(
    path: string,
    private readonly oid: string,
  ) {
    this.file = platform.files.begin(path);
  }

  add(piece: Uint8Array): void {
    this.hash.update(piece);
    this.file.write(piece);
  }

  keep(): void {
    if (this.hash.digest("hex") !== this.oid) throw new CorruptBlobError(this.oid);
    this.file.keep();
  }

  end(): void {
    this.file.close();
  }
}

/** Blobs as files named `ab/cdef…` after their hashes. */
export class BlobFolder {
  constructor(private readonly folder: string) {}

  pathOf(oid: string): string {
    return platform.paths.join(this.folder, oid.slice(0, 2), oid.slice(2));
  }

  has(oid: string): boolean {
    return platform.files.exists(this.pathOf(oid));
  }

  sizeOf(oid: string): number {
    const info = platform.files.info(this.pathOf(oid), { followLink: true });
    if (!info) throw new HgError("abort", `No such file or directory: '${this.pathOf(oid)}'`);
    return info.size;
  }

  pieces(oid: string): Iterable<Uint8Array> {
    return platform.files.readPieces(this.pathOf(oid));
  }

  isIntact(oid: string): boolean {
    return this.has(oid) && oidOf(this.pieces(oid)) === oid;
  }

  write(oid: string, pieces: Iterable<Uint8Array>): void {
    const arrival = new Arrival(this.pathOf(oid), oid);
    try {
      for (const piece of pieces) arrival.add(piece);
      arrival.keep();
    } finally {
      arrival.end();
    }
  }

  /** @param size Whatever comes beyond it is refused, rather than left to fill the disk. */
  async receive(oid: string, size: number, pieces: AsyncIterable<Uint8Array>): Promise<void> {
    const arrival = new Arrival(this.pathOf(oid), oid);
    try {
      let received = 0;
      for await (const piece of pieces) {
        received += piece.length;
        if (received > size) throw new CorruptBlobError(oid);
        arrival.add(piece);
      }
      arrival.keep();
    } finally {
      arrival.end();
    }
  }

  /** Takes another folder's blob, as a hard link where that is possible. */
  link(oid: string, source: BlobFolder): void {
    platform.files.linkOrCopy(source.pathOf(oid), this.pathOf(oid));
  }
}
