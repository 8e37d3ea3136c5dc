// Reading and writing connections, at their own pace.
import type { Writable } from "node:stream";
import { EMPTY_BYTES, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { type Chunks, regroup } from "@amalgam/base/streams/chunks";
import { streamEndedError } from "@amalgam/base/streams/reader";

const LONGEST_LINE = 1 << 20;

/** The largest argument or plain answer that is held in memory. Bundles have no limit. */
export const LARGEST_VALUE = 128 << 20;

export class SocketReader {
  private readonly source: AsyncIterator<Buffer> | Iterator<Buffer>;
  private current = EMPTY_BYTES;

  constructor(source: AsyncIterable<Buffer> | Chunks) {
    this.source = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  }

  /** The next byte, left unread; undefined at the end. */
  async peek(): Promise<number | undefined> {
    while (this.current.length === 0) {
      const next = await this.source.next();
      if (next.done) return undefined;
      this.current = next.value;
    }
    return this.current[0];
  }

  /** Passes exactly `length` bytes to `sink`. */
  async copy(length: number, sink: (chunk: Buffer) => void): Promise<void> {
    for (let done = 0; done < length; ) {
      if ((await this.peek()) === undefined) throw streamEndedError(done, length);
      const piece = this.take(length - done);
      done += piece.length;
      sink(piece);
    }
  }

  async read(length: number): Promise<Buffer> {
    if (length > LARGEST_VALUE) throw new HgError("abort", `declared size of ${length} bytes is too large`);
    const pieces: Buffer[] = [];
    await this.copy(length, (piece) => pieces.push(piece));
    return Buffer.concat(pieces);
  }

  /** A line with its line end, which only the last may lack. Empty at the end. */
  async readLine(): Promise<string> {
    let line = EMPTY_BYTES;
    while (line.at(-1) !== 0x0a && (await this.peek()) !== undefined) {
      line = Buffer.concat([line, this.take(this.current.indexOf(0x0a) + 1 || this.current.length)]);
      if (line.length > LONGEST_LINE) throw new HgError("abort", "line in stream is too long");
    }
    return toText(line);
  }

  async *rest(): AsyncIterable<Buffer> {
    while ((await this.peek()) !== undefined) yield this.take(this.current.length);
  }

  private take(limit: number): Buffer {
    const piece = this.current.subarray(0, limit);
    this.current = this.current.subarray(piece.length);
    return piece;
  }
}

/** Writes as fast as the other side reads. Gives false if it stops listening first. */
export async function sendChunks(target: Writable, chunks: Chunks): Promise<boolean> {
  for (const chunk of regroup(chunks)) {
    if (target.destroyed) return false;
    await new Promise<void>((resolve) => {
      const finish = () => {
        target.off("close", finish);
        // A write that completes at once would otherwise starve every other connection.
        setImmediate(resolve);
      };
      target.once("close", finish);
      target.write(chunk, finish);
    });
  }
  return !target.destroyed;
}
