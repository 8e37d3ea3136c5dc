// An index has 64 big-endian bytes for each revision: the offset of its chunk (6), flags (2), the chunk's
// length, the text's length, the delta base, the link revision, both parents (4 each), the id (20), and
// padding. The first entry's first four bytes are the revlog's header instead: its features and version.
import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_ID, NULL_REV } from "@amalgam/base/node-id";

export const ENTRY_SIZE = 64;
export const ID_AT = 32;
export const VERSION_1 = 1;
export const FEATURE_INLINE = 1 << 16;
export const FEATURE_GENERAL_DELTA = 1 << 17;

export interface IndexEntry {
  readonly id: NodeId;
  readonly flags: number;
  readonly storedLength: number;
  readonly rawLength: number;
  readonly base: number;
  readonly linkRev: number;
  readonly parent1: number;
  readonly parent2: number;
}

/** Fills `target` with the index's bytes from `position` on. */
export type IndexLoader = (target: Buffer, position: number) => void;

const FIRST_LOAD = 1024;

/** The value of a lowercase hexadecimal digit. Anything else gives -1. */
export function digitAt(hex: string, position: number): number {
  const code = hex.charCodeAt(position);
  if (code >= 0x30 && code <= 0x39) return code - 0x30;
  return code >= 0x61 && code <= 0x66 ? code - 0x57 : -1;
}

/** The entries of a revlog, read in place. A long index is loaded from its end, only as far as is used. */
export class RevlogIndex {
  private bytes: Buffer;
  private view: DataView;
  private loadedFrom: number;

  /** @param source The entries, with any room to spare after them, or a way to read them. */
  constructor(
    private readonly name: string,
    public header: number,
    public length: number,
    private readonly source: Buffer | IndexLoader,
  ) {
    const isLoaded = typeof source !== "function";
    this.bytes = isLoaded ? source : Buffer.allocUnsafeSlow((length + FIRST_LOAD) * ENTRY_SIZE);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    this.loadedFrom = isLoaded ? 0 : length;
  }

  get isInline(): boolean {
    return (this.header & FEATURE_INLINE) !== 0;
  }

  get hasGeneralDelta(): boolean {
    return (this.header & FEATURE_GENERAL_DELTA) !== 0;
  }

  /** Where the chunk starts among the chunks, not counting the entries of an inline revlog. */
  offset(rev: number): number {
    if (rev <= 0) return 0;
    const at = this.locate(rev);
    return this.view.getUint32(at) * 0x10000 + this.view.getUint16(at + 4);
  }

  /** The total length of the chunks of the first `count` revisions. */
  dataLength(count = this.length): number {
    return this.offset(count - 1) + this.storedLength(count - 1);
  }

  flags(rev: number): number {
    return rev === NULL_REV ? 0 : this.number(rev, 4) & 0xffff;
  }

  storedLength(rev: number): number {
    return rev === NULL_REV ? 0 : this.number(rev, 8);
  }

  rawLength(rev: number): number {
    return rev === NULL_REV ? 0 : this.number(rev, 12);
  }

  /** The revision itself for a whole text. Without general delta, the start of the chain. */
  base(rev: number): number {
    return rev === NULL_REV ? NULL_REV : this.number(rev, 16);
  }

  linkRev(rev: number): number {
    return rev === NULL_REV ? NULL_REV : this.number(rev, 20);
  }

  parent1(rev: number): number {
    return rev === NULL_REV ? NULL_REV : this.reference(rev, 24);
  }

  parent2(rev: number): number {
    return rev === NULL_REV ? NULL_REV : this.reference(rev, 28);
  }

  /** The revision that this one's chunk is a delta against. Null for a whole text. */
  deltaBase(rev: number): number {
    const base = this.base(rev);
    if (base === rev) return NULL_REV;
    if (!this.hasGeneralDelta) return rev - 1;
    if (base > rev || base < NULL_REV) throw this.corrupted();
    return base;
  }

  id(rev: number): NodeId {
    if (rev === NULL_REV) return NULL_ID;
    const at = this.locate(rev) + ID_AT;
    return this.bytes.toString("hex", at, at + 20);
  }

  copyId(rev: number, target: Uint8Array, position: number): void {
    const at = rev === NULL_REV ? -1 : this.locate(rev) + ID_AT;
    const { bytes } = this;
    for (let byte = 0; byte < 20; byte++) target[position + byte] = at < 0 ? 0 : bytes[at + byte];
  }

  /** Orders two revisions by their ids. */
  compareIds(left: number, right: number): number {
    if (left === NULL_REV || right === NULL_REV) return left - right;
    const [leftAt, rightAt] = [this.locate(left) + ID_AT, this.locate(right) + ID_AT];
    return this.bytes.compare(this.bytes, rightAt, rightAt + 20, leftAt, leftAt + 20);
  }

  hasIdAt(rev: number, id: NodeId): boolean {
    return this.id(rev) === id;
  }

  /** One of the id's 40 hexadecimal digits. */
  idDigit(rev: number, position: number): number {
    const byte = this.bytes[this.locate(rev) + ID_AT + (position >> 1)];
    return position & 1 ? byte & 15 : byte >> 4;
  }

  /** The signed number at an offset within an entry. */
  number(rev: number, field: number): number {
    if (!(rev >= this.loadedFrom && rev < this.length)) this.load(rev);
    return this.view.getInt32(rev * ENTRY_SIZE + field);
  }

  /** The last revision from `lowest` up to before `end` whose id starts with these bytes, or the null one. */
  lastWithIdStart(start: Buffer, lowest: number, end: number): number {
    for (let top = end; top > lowest; ) {
      this.locate(top - 1);
      const bottom = Math.max(lowest, this.loadedFrom);
      const entries = this.bytes.subarray(bottom * ENTRY_SIZE, top * ENTRY_SIZE);
      for (let at = entries.lastIndexOf(start); at > 0; at = entries.lastIndexOf(start, at - 1)) {
        if (at % ENTRY_SIZE === ID_AT) return bottom + (at - ID_AT) / ENTRY_SIZE;
      }
      top = bottom;
    }
    return NULL_REV;
  }

  /** The first revision that the changeset `linkRev` or a later one brought, or else the length. */
  firstLinkedFrom(linkRev: number): number {
    const { length } = this;
    if (length > 0) this.locate(0);
    const { view } = this;
    let rev = 0;
    while (rev < length && view.getInt32(rev * ENTRY_SIZE + 20) < linkRev) rev++;
    return rev;
  }

  /** The bytes of some entries, as they belong in the file. */
  entries(from: number, to: number): Buffer {
    if (from < to) this.locate(from);
    if (from === 0 && to > 0) this.view.setUint32(0, this.header);
    return this.bytes.subarray(from * ENTRY_SIZE, to * ENTRY_SIZE);
  }

  append(entry: IndexEntry): void {
    const offset = this.dataLength();
    const at = this.length * ENTRY_SIZE;
    if (at + ENTRY_SIZE > this.bytes.length) this.grow();
    const { view } = this;
    view.setUint32(at, Math.floor(offset / 0x10000));
    view.setUint16(at + 4, offset % 0x10000);
    view.setUint16(at + 6, entry.flags);
    view.setInt32(at + 8, entry.storedLength);
    view.setInt32(at + 12, entry.rawLength);
    view.setInt32(at + 16, entry.base);
    view.setInt32(at + 20, entry.linkRev);
    view.setInt32(at + 24, entry.parent1);
    view.setInt32(at + 28, entry.parent2);
    this.bytes.write(entry.id, at + ID_AT, "hex");
    for (let padding = 52; padding < ENTRY_SIZE; padding += 4) view.setInt32(at + padding, 0);
    this.length++;
  }

  corrupted(): HgError {
    return corruptedIndex(this.name);
  }

  /** A reference to a later revision would send every walk of the graph astray. */
  private reference(rev: number, field: number): number {
    if (!(rev >= this.loadedFrom && rev < this.length)) this.load(rev);
    const other = this.view.getInt32(rev * ENTRY_SIZE + field);
    if (other >= rev || other < NULL_REV) throw this.corrupted();
    return other;
  }

  private locate(rev: number): number {
    if (!(rev >= this.loadedFrom && rev < this.length)) this.load(rev);
    return rev * ENTRY_SIZE;
  }

  private load(rev: number): void {
    if (typeof this.source !== "function" || !(rev >= 0 && rev < this.length)) {
      throw new HgError("storage", `${this.name}@${rev}: no such revision`);
    }
    const from = Math.max(0, rev - Math.max(FIRST_LOAD, this.length - this.loadedFrom));
    this.source(this.bytes.subarray(from * ENTRY_SIZE, this.loadedFrom * ENTRY_SIZE), from * ENTRY_SIZE);
    this.loadedFrom = from;
  }

  private grow(): void {
    const bytes = Buffer.allocUnsafe((Math.ceil(this.length * 1.5) + 8) * ENTRY_SIZE);
    this.bytes.copy(bytes, this.loadedFrom * ENTRY_SIZE, this.loadedFrom * ENTRY_SIZE);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }
}

export function corruptedIndex(name: string): HgError {
  return new HgError("storage", `index ${name} is corrupted`);
}

export function checkHeader(name: string, header: number): void {
  const version = header & 0xffff;
  if (version !== VERSION_1) throw new HgError("storage", `unknown version (${version}) in revlog ${name}`);
  if ((header & ~(FEATURE_INLINE | FEATURE_GENERAL_DELTA)) >>> 16 === 0) return;
  const features = `0x${(header >>> 16).toString(16).padStart(2, "0")}`;
  throw new HgError("storage", `unknown flags (${features}) in version ${version} revlog ${name}`);
}

/** Gathers the entries of an inline revlog, in whose file each is followed by its chunk. */
export function parseInlineIndex(name: string, file: Buffer): RevlogIndex {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  const starts: number[] = [];
  let at = 0;
  for (; at + ENTRY_SIZE <= file.length; at += ENTRY_SIZE + view.getUint32(at + 8)) starts.push(at);
  if (at !== file.length) throw corruptedIndex(name);
  const entries = Buffer.allocUnsafe((starts.length + 1) * ENTRY_SIZE);
  for (let rev = 0; rev < starts.length; rev++) {
    entries.set(new Uint8Array(file.buffer, file.byteOffset + starts[rev], ENTRY_SIZE), rev * ENTRY_SIZE);
  }
  return new RevlogIndex(name, view.getUint32(0), starts.length, entries);
}
