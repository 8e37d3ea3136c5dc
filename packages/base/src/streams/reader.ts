import { EMPTY_BYTES, toText } from "../bytes.ts";
import { HgError } from "../errors.ts";
import type { Chunks } from "./chunks.ts";

export function streamEndedError(got: number, expected: number): HgError {
  return new HgError("abort", `stream ended unexpectedly (got ${got} bytes, expected ${expected})`);
}

/** Reads pieces of known size from a stream. Memory follows the bytes that arrive, not the sizes declared. */
export class ByteReader {
  private readonly source: Iterator<Buffer>;
  private current = EMPTY_BYTES;
  private offset = 0;

  constructor(chunks: Chunks) {
    this.source = chunks[Symbol.iterator]();
  }

  get atEnd(): boolean {
    while (this.offset === this.current.length) {
      const next = this.source.next();
      if (next.done) return true;
      this.current = next.value;
      this.offset = 0;
    }
    return false;
  }

  /** Whatever is at hand, up to `limit` bytes. Empty only at the end. */
  readSome(limit = Number.POSITIVE_INFINITY): Buffer {
    if (this.atEnd) return EMPTY_BYTES;
    const start = this.offset;
    this.offset = Math.min(this.current.length, start + limit);
    return this.current.subarray(start, this.offset);
  }

  /** Exactly `length` bytes. */
  read(length: number): Buffer {
    if (length === 0) return EMPTY_BYTES;
    if (!this.atEnd && this.offset + length <= this.current.length) return this.readSome(length);
    // The system gives a page memory only when it is written.
    const bytes = Buffer.allocUnsafe(length);
    let filled = 0;
    for (const piece of this.take(length)) filled += piece.copy(bytes, filled);
    return bytes;
  }

  readInt32(): number {
    return this.read(4).readInt32BE();
  }

  /** The text before the next line end, which must come within `limit` bytes. */
  readLine(limit = 65536): string {
    const bytes: number[] = [];
    for (let byte = this.read(1)[0]; byte !== 0x0a; byte = this.read(1)[0]) {
      if (bytes.push(byte) > limit) throw new HgError("abort", "line in stream is too long");
    }
    return toText(Buffer.from(bytes));
  }

  /** Exactly `length` bytes, a piece at a time. */
  *take(length: number): Chunks {
    for (let done = 0; done < length; ) {
      const piece = this.readSome(length - done);
      if (piece.length === 0) throw streamEndedError(done, length);
      done += piece.length;
      yield piece;
    }
  }

  *rest(): Chunks {
    while (!this.atEnd) yield this.readSome();
  }

  skipRest(): void {
    while (!this.atEnd) this.readSome();
  }

  /** Lets the source release what it holds, such as an open file. */
  close(): void {
    this.source.return?.();
  }
}
