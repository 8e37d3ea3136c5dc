import {
  closeSync,
  copyFileSync,
  existsSync,
  fsyncSync,
  linkSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { HgError } from "amalgam-hg";

const PIECE_SIZE = 1 << 20;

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

function temporaryBeside(path: string): string {
  mkdirSync(dirname(path), { recursive: true });
  return `${path}.${process.pid}-${Math.random().toString(36).slice(2)}~`;
}

/** A blob that is being written. It gets its name only if it is whole and on the disk. */
class Arrival {
  private readonly hash = newHash();
  private readonly temporary: string;
  private readonly descriptor: number;

  constructor(
    private readonly path: string,
    private readonly oid: string,
  ) {
    this.temporary = temporaryBeside(path);
    this.descriptor = openSync(this.temporary, "wx");
  }

  add(piece: Uint8Array): void {
    this.hash.update(piece);
    writeFileSync(this.descriptor, piece);
  }

  keep(): void {
    if (this.hash.digest("hex") !== this.oid) throw new CorruptBlobError(this.oid);
    fsyncSync(this.descriptor);
    renameSync(this.temporary, this.path);
  }

  end(): void {
    closeSync(this.descriptor);
    rmSync(this.temporary, { force: true });
  }
}

/** Blobs as files named `ab/cdef…` after their hashes. */
export class BlobFolder {
  constructor(private readonly folder: string) {}

  pathOf(oid: string): string {
    return join(this.folder, oid.slice(0, 2), oid.slice(2));
  }

  has(oid: string): boolean {
    return existsSync(this.pathOf(oid));
  }

  sizeOf(oid: string): number {
    return statSync(this.pathOf(oid)).size;
  }

  *pieces(oid: string): Iterable<Uint8Array> {
    const descriptor = openSync(this.pathOf(oid), "r");
    try {
      for (;;) {
        const piece = Buffer.allocUnsafe(PIECE_SIZE);
        const count = readSync(descriptor, piece);
        if (count === 0) return;
        yield piece.subarray(0, count);
      }
    } finally {
      closeSync(descriptor);
    }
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
    const temporary = temporaryBeside(this.pathOf(oid));
    try {
      linkSync(source.pathOf(oid), temporary);
    } catch {
      copyFileSync(source.pathOf(oid), temporary);
    }
    renameSync(temporary, this.pathOf(oid));
  }
}
