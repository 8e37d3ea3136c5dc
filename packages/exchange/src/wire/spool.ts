import { closeFile, writeFully } from "@amalgam/base/platform/descriptors";
import { openNamelessFile } from "@amalgam/base/platform/temporary";
import { type Chunks, readRange } from "@amalgam/base/streams/chunks";

const MEMORY_LIMIT = 4 << 20;

/**
 * Holds a stream that arrives at the network's pace until it can be read at ours: in memory while it is
 * small, and then in a file. No transaction stays open while a peer is slow.
 */
export class Spool {
  length = 0;
  private pending: Buffer[] = [];
  private descriptor: number | undefined;

  /** @param folder Where the file goes. The system's temporary folder may itself be memory. */
  constructor(private readonly folder?: string) {}

  /** Fills a new spool, and gives its contents for one reading. */
  static async capture(folder: string | undefined, fill: (spool: Spool) => Promise<void>): Promise<Chunks> {
    const spool = new Spool(folder);
    try {
      await fill(spool);
    } catch (error) {
      spool.close();
      throw error;
    }
    return spool.drain();
  }

  write(chunk: Buffer): void {
    this.length += chunk.length;
    this.pending.push(chunk);
    if (this.descriptor === undefined && this.length <= MEMORY_LIMIT) return;
    this.descriptor ??= openNamelessFile(this.folder);
    for (const piece of this.pending.splice(0)) writeFully(this.descriptor, piece);
  }

  async writeAll(source: AsyncIterable<Buffer> | Chunks): Promise<void> {
    for await (const chunk of source) this.write(chunk);
  }

  read(): Chunks {
    return this.descriptor === undefined ? this.pending : readRange(this.descriptor);
  }

  close(): void {
    if (this.descriptor !== undefined) closeFile(this.descriptor);
    this.descriptor = undefined;
    this.pending = [];
  }

  private *drain(): Chunks {
    try {
      yield* this.read();
    } finally {
      this.close();
    }
  }
}
