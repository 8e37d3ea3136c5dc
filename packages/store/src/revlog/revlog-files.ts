import type { ChunkSpan, RevisionRun } from "@amalgam/accelerator/accelerator";
import { EMPTY_BYTES } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { withOpenFile, writeFully } from "@amalgam/base/platform/descriptors";
import { requireAccess, statIfExists } from "@amalgam/base/platform/files";
import { fileTooLarge, LARGEST_FILE } from "@amalgam/base/size-limits";
import { type Chunks, regroup } from "@amalgam/base/streams/chunks";
import type { Transaction } from "../transaction/transaction.ts";
import type { RevlogContext } from "./context.ts";
import { LARGEST_INLINE, readIndexFile, SPARE_ROOM, signatureOf } from "./index-file.ts";
import { ENTRY_SIZE, FEATURE_INLINE, type IndexEntry, RevlogIndex } from "./revlog-index.ts";
import type { TextHolder } from "./text-cache.ts";

/** Reading across a gap of this size is cheaper than a second read. */
const SMALL_GAP = 32768;
/** Above this size a read is first held against the file's, since a damaged index could ask for any length. */
const LARGE_READ = 4 << 20;
const PIECE_SIZE = 256 << 10;
/** How many entries before a run of revisions go with it, for the ids of parents. */
const RUN_LOOKBACK = 128;

/** Groups ascending revisions into stretches of the data file that are each worth one read. */
export function contiguousReads(index: RevlogIndex, revs: readonly number[], isInline = index.isInline) {
  const reads: { start: number; end: number; bounds: number[] }[] = [];
  let read: (typeof reads)[number] | undefined;
  for (let position = 0; position < revs.length; position++) {
    const start = index.offset(revs[position]) + (isInline ? (revs[position] + 1) * ENTRY_SIZE : 0);
    const length = index.storedLength(revs[position]);
    if (length < 0) throw index.corrupted();
    if (!read || start < read.end || start - read.end > SMALL_GAP) {
      read = { start, end: start, bounds: [] };
      reads.push(read);
    }
    read.end = start + length;
    read.bounds.push(start - read.start, read.end - read.start);
  }
  return reads;
}

/** The index file and the data file of a revlog, with the revisions that are still to be written to them. */
export class RevlogFiles implements TextHolder {
  readonly index: RevlogIndex;
  readonly indexName: string;
  readonly dataName: string;
  private readonly indexPath: string;
  private dataPath: string | undefined;
  private signature: string;
  private dataSignature: string | undefined;
  /** The whole file of an inline revlog; otherwise the part of the data file that was read last. */
  private window: Buffer;
  private windowStart = 0;
  /** The memory that the window of an inline revlog is at the start of. */
  private room: Buffer;
  /** How many revisions the index file has. */
  private indexed: number;
  /** The chunks of the last revisions, which are in no file yet. */
  private unwritten: Buffer[] = [];

  /**
   * @param indexFile Another index to read than the usual one.
   * @param memory Room to read the index file into.
   */
  constructor(
    private readonly context: RevlogContext,
    name: string,
    newHeader: number,
    indexFile?: string,
    memory?: Buffer,
  ) {
    this.indexName = `${name}.i`;
    this.dataName = `${name}.d`;
    this.indexPath = context.files.pathOf(indexFile ?? this.indexName);
    const file = readIndexFile(name, this.indexPath, context.openFiles, memory);
    this.index = file?.index ?? new RevlogIndex(name, newHeader, 0, EMPTY_BYTES);
    this.signature = file?.signature ?? "";
    this.window = file?.inline ?? EMPTY_BYTES;
    this.room = file?.room ?? EMPTY_BYTES;
    this.indexed = this.index.length;
  }

  get heldBytes(): number {
    return this.window.length;
  }

  /** Only a revlog with a data file is ever asked to. */
  dropTexts(): void {
    this.window = EMPTY_BYTES;
  }

  /** How many revisions the index file has. */
  get writtenLength(): number {
    return this.indexed;
  }

  get hasUnwritten(): boolean {
    return this.indexed < this.index.length;
  }

  /** Differs once either file has been written to. Undefined while there are revisions that neither has. */
  stamp(): string | undefined {
    if (this.hasUnwritten) return undefined;
    if (this.index.isInline) return this.signature;
    this.dataSignature ??= signatureOf(statIfExists(this.dataFile()));
    return `${this.signature} ${this.dataSignature}`;
  }

  /** Whether the index file is not as this object last read or wrote it. */
  changedOnDisk(): boolean {
    return signatureOf(statIfExists(this.indexPath)) !== this.signature;
  }

  /** The file sizes that go with the first `count` revisions, the index first. */
  sizes(count: number): [name: string, size: number][] {
    const [entries, data] = [count * ENTRY_SIZE, this.index.dataLength(count)];
    if (this.index.isInline) return [[this.indexName, entries + data]];
    return [
      [this.indexName, entries],
      [this.dataName, data],
    ];
  }

  /** A revision's chunk, as it is stored. */
  chunk(rev: number): Buffer {
    const { index } = this;
    const written = index.length - this.unwritten.length;
    if (rev >= written) return this.unwritten[rev - written];
    const start = index.offset(rev) + (index.isInline ? (rev + 1) * ENTRY_SIZE : 0);
    return this.stored(start, start + index.storedLength(rev));
  }

  /** A stretch of a revision's chunk, read a piece at a time. */
  *chunkPieces(rev: number, start: number, end: number): Chunks {
    const { index } = this;
    if (index.isInline || rev >= index.length - this.unwritten.length || end < start) {
      yield this.chunk(rev).subarray(start, end);
      return;
    }
    const offset = index.offset(rev);
    for (let at = start; at < end; at += PIECE_SIZE) {
      const piece = Buffer.allocUnsafe(Math.min(PIECE_SIZE, end - at));
      const count = this.context.openFiles.read(this.dataFile(), piece, offset + at);
      if (count < piece.length) throw this.partialRead(offset, offset + end, at + count);
      yield piece;
    }
  }

  /** The chunks of ascending revisions, with one read for each stretch in which they lie close together. */
  spans(revs: readonly number[]): ChunkSpan[] {
    const written = this.index.length - this.unwritten.length;
    const storedCount = revs.findLastIndex((rev) => rev < written) + 1;
    const spans = contiguousReads(this.index, revs.slice(0, storedCount)).map(({ start, end, bounds }) => ({
      bytes: this.stored(start, end),
      bounds,
    }));
    for (const rev of revs.slice(storedCount)) {
      const bytes = this.unwritten[rev - written];
      spans.push({ bytes, bounds: [0, bytes.length] });
    }
    return spans;
  }

  /** Up to `most` revisions from `first` on. Undefined unless a data file has them. */
  run(first: number, most: number): RevisionRun | undefined {
    const { index } = this;
    const end = Math.min(first + most, index.length - this.unwritten.length);
    if (index.isInline || first < 0 || end <= first) return undefined;
    const [from, to] = [index.offset(first), index.dataLength(end)];
    if (to - from > LARGE_READ) return undefined;
    const entries = index.entries(Math.max(first - RUN_LOOKBACK, 0), end);
    return { first, count: end - first, entries, chunks: this.stored(from, to) };
  }

  excessData(): number {
    const { index } = this;
    if (index.isInline) return 0;
    return (
      (statIfExists(this.dataFile())?.size ?? 0) - index.dataLength(index.length - this.unwritten.length)
    );
  }

  /** Checks that the files can take more revisions, and journals them. */
  beginWriting(transaction: Transaction): void {
    if (this.indexed > 0) requireAccess(this.indexPath, "write");
    const missing = -this.excessData();
    if (missing > 0) {
      throw new HgError("storage", `${this.dataName} is truncated: its last ${missing} bytes are missing`, {
        hint: "run 'hg verify' to see what is damaged",
      });
    }
    for (const [name, size] of this.sizes(this.indexed)) transaction.willAppend(name, size);
  }

  append(entry: IndexEntry, chunk: Buffer): void {
    this.index.append(entry);
    this.unwritten.push(chunk);
  }

  /** Writes a chunk to the data file as it is made. Its entry waits for `flush`, as others do. */
  appendInPieces(entry: Omit<IndexEntry, "storedLength">, chunk: Chunks, transaction: Transaction): void {
    const { index } = this;
    this.requireUnchanged();
    this.flush(transaction);
    if (index.isInline) {
      this.context.files.register(this.indexName);
      this.split(transaction);
      this.signature = signatureOf(statIfExists(this.indexPath));
    }
    let storedLength = 0;
    for (const piece of regroup(chunk, 4 * PIECE_SIZE)) {
      this.writeAt(this.dataName, piece, index.dataLength() + storedLength);
      storedLength += piece.length;
    }
    if (storedLength > LARGEST_FILE) throw fileTooLarge(this.dataName, storedLength);
    this.window = EMPTY_BYTES;
    index.append({ ...entry, storedLength });
  }

  /** Writes the new chunks and then their entries, so that a reader never sees an entry without its chunk. */
  flush(transaction: Transaction): void {
    if (!this.hasUnwritten) return;
    this.requireUnchanged();
    const { index } = this;
    if (this.indexed === 0) this.context.files.register(this.indexName);
    if (!index.isInline) {
      this.flushData();
      this.writeAt(this.indexName, index.entries(this.indexed, index.length), this.indexed * ENTRY_SIZE);
    } else if (index.dataLength() < LARGEST_INLINE) {
      const file = this.inlineFile();
      this.writeAt(this.indexName, file.subarray(this.window.length), this.window.length);
      this.window = file;
    } else {
      this.split(transaction);
    }
    this.unwritten = [];
    this.indexed = index.length;
    this.signature = signatureOf(statIfExists(this.indexPath));
  }

  /** Writes the new chunks to the data file, if there is one. Readers do not look past their index. */
  flushData(): void {
    if (this.index.isInline || this.unwritten.length === 0) return;
    const position = this.index.dataLength(this.index.length - this.unwritten.length);
    this.writeAt(this.dataName, Buffer.concat(this.unwritten), position);
    this.unwritten = [];
    // It may reach into leftovers past the end of the old chunks, which are now overwritten.
    this.window = EMPTY_BYTES;
  }

  /** What the index file would hold with every revision written, and without splitting. */
  pendingIndex(): Buffer {
    return this.index.isInline ? this.inlineFile() : this.index.entries(0, this.index.length);
  }

  private requireUnchanged(): void {
    if (this.changedOnDisk()) {
      throw new HgError("storage", `${this.indexName} was changed by another process during the transaction`);
    }
  }

  private inlineFile(): Buffer {
    const parts = this.unwritten.flatMap((chunk, position) => {
      const rev = this.indexed + position;
      return [this.index.entries(rev, rev + 1), chunk];
    });
    let end = this.window.length;
    const length = parts.reduce((sum, part) => sum + part.length, end);
    if (length > this.room.length) {
      this.room = Buffer.allocUnsafe(length + SPARE_ROOM);
      this.room.set(this.window);
    }
    for (const part of parts) {
      this.room.set(part, end);
      end += part.length;
    }
    return this.room.subarray(0, end);
  }

  /** The journal gets the whole inline file, since no truncation leads back to it. */
  private split(transaction: Transaction): void {
    const { index } = this;
    const { files } = this.context;
    const data = Buffer.concat(Array.from({ length: index.length }, (_, rev) => this.chunk(rev)));
    transaction.backup(this.indexName, "store");
    transaction.willAppend(this.dataName, 0);
    files.register(this.dataName);
    files.directory.write(files.encode(this.dataName), data);
    index.header &= ~FEATURE_INLINE;
    files.directory.write(files.encode(this.indexName), index.entries(0, index.length));
    this.context.openFiles.close(this.dataFile());
    this.room = EMPTY_BYTES;
    this.window = EMPTY_BYTES;
  }

  private writeAt(name: string, bytes: Buffer, position: number): void {
    const { files, openFiles } = this.context;
    const encoded = files.encode(name);
    const path = files.directory.pathOf(encoded);
    files.directory.prepareForUpdate(encoded);
    openFiles.close(path);
    withOpenFile(path, position === 0 ? "w" : "r+", (descriptor) => writeFully(descriptor, bytes, position));
  }

  private dataFile(): string {
    this.dataPath ??= this.context.files.pathOf(this.dataName);
    return this.dataPath;
  }

  /** A stretch of the file that has the chunks. */
  private stored(start: number, end: number): Buffer {
    if (start === end) return EMPTY_BYTES;
    if (end < start || start < this.windowStart || end > this.windowStart + this.window.length) {
      if (end < start || this.index.isInline) throw this.index.corrupted();
      this.moveWindow(start, end);
    }
    return this.window.subarray(start - this.windowStart, end - this.windowStart);
  }

  /** Reads whole aligned blocks, which serves scans in either direction. */
  private moveWindow(start: number, end: number): void {
    const { blockSize } = this.context.settings;
    const from = start - (start % blockSize);
    let to = Math.ceil(end / blockSize) * blockSize;
    if (to - from > LARGE_READ) to = Math.min(to, statIfExists(this.dataFile())?.size ?? 0);
    const window = Buffer.allocUnsafe(Math.max(to - from, 0));
    const count = this.context.openFiles.read(this.dataFile(), window, from);
    if (from + count < end) throw this.partialRead(start, end, Math.max(from + count - start, 0));
    this.window = window.subarray(0, count);
    this.windowStart = from;
    this.context.windows.update(this);
  }

  private partialRead(start: number, end: number, got: number): HgError {
    const expected = `expected ${end - start} bytes from offset ${start}`;
    return new HgError("storage", `partial read of revlog ${this.dataName}; ${expected}, got ${got}`);
  }
}
