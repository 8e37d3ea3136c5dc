import { toBytes } from "@amalgam/base/bytes";
import type { NodeId } from "@amalgam/base/node-id";
import { flagOf, lineEnd, malformed } from "../manifest/lines.ts";
import { ID_AT, type RevlogIndex } from "../revlog/revlog-index.ts";
import type { Link } from "./findings.ts";

// A claim is a row of 32-bit numbers: five for its id, then the file, the link, and the file's next claim.
const [ID_WORDS, FILE, LINK, NEXT, ROW_SIZE] = [5, 5, 6, 7, 8];
const ID_LENGTH = 8 * ID_WORDS;
const NONE = -1;
const BLOCK_ROWS = 4096;
const DIGITS = Int8Array.from({ length: 256 }, (_, byte) =>
  "0123456789abcdef".indexOf(String.fromCharCode(byte)),
);

interface ClaimedFile {
  readonly number: number;
  readonly path: Uint8Array;
  first: number;
  last: number;
}

/** Small enough for V8 to hold it as an integer. */
function hashOf(text: Uint8Array, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ text[at], 0x01000193);
  return hash >>> 3;
}

function hasPath({ path }: ClaimedFile, text: Uint8Array, start: number, end: number): boolean {
  for (let at = 0; at < path.length; at++) if (path[at] !== text[start + at]) return false;
  return start + path.length === end;
}

/**
 * The file revisions that manifests name, each with the changeset that first had it. They are held as numbers: snapshots
 * repeat most entries, and strings would be slow to compare and would keep every manifest that they were cut from.
 */
export class ManifestClaims {
  private readonly files = new Map<string, ClaimedFile>();
  private readonly byHash = new Map<number, ClaimedFile>();
  private readonly blocks: Int32Array[] = [];
  private count = 0;
  /** Open addressing: a claim's number plus one, or zero. */
  private table = new Int32Array(BLOCK_ROWS);
  /** The id that is being claimed. */
  private readonly id = new Int32Array(ID_WORDS);

  add(path: string, id: NodeId, link: Link): void {
    let file = this.files.get(path);
    this.readId(toBytes(id), 0);
    if (!file) {
      file = { number: this.files.size, path: new Uint8Array(toBytes(path)), first: NONE, last: NONE };
      this.files.set(path, file);
      this.byHash.set(hashOf(file.path, 0, file.path.length), file);
    }
    this.claim(file, link);
  }

  /** Adds a manifest's lines for as long as their paths are known. Gives where it stopped. */
  addLines(text: Buffer, start: number, end: number, link: Link): number {
    for (let line = start; ; ) {
      let separator = line;
      while (separator < end && text[separator] !== 0) separator++;
      const file = separator + ID_LENGTH + 1 < end && this.byHash.get(hashOf(text, line, separator));
      if (!file || !hasPath(file, text, line, separator)) return line;
      flagOf(text[separator + 1 + ID_LENGTH]);
      this.readId(text, separator + 1);
      this.claim(file, link);
      line = lineEnd(text, separator);
    }
  }

  has(path: string): boolean {
    return this.files.has(path);
  }

  keys(): Iterable<string> {
    return this.files.keys();
  }

  /** Whether the file's claims are its filelog's revisions, in their order, as they nearly always are. */
  areJustThoseIn(path: string, index: RevlogIndex): boolean {
    let claim = this.files.get(path)?.first ?? NONE;
    for (let rev = 0; rev < index.length; rev++, claim = this.field(claim, NEXT)) {
      if (claim === NONE) return false;
      for (let word = 0; word < ID_WORDS; word++)
        if (this.field(claim, word) !== index.number(rev, ID_AT + 4 * word)) return false;
    }
    return claim === NONE;
  }

  /** A new map of the file's claims, in the order in which they were made. */
  get(path: string): Map<NodeId, Link> | undefined {
    const file = this.files.get(path);
    if (!file) return undefined;
    const claims = new Map<NodeId, Link>();
    const id = Buffer.alloc(4 * ID_WORDS);
    for (let claim = file.first; claim !== NONE; claim = this.field(claim, NEXT)) {
      for (let word = 0; word < ID_WORDS; word++) id.writeInt32BE(this.field(claim, word), 4 * word);
      const link = this.field(claim, LINK);
      claims.set(id.toString("hex"), link === NONE ? undefined : link);
    }
    return claims;
  }

  private readId(text: Uint8Array, start: number): void {
    let digits = start + ID_LENGTH > text.length ? NONE : 0;
    for (let at = 0, word = 0; at < ID_LENGTH && digits >= 0; at++) {
      const digit = DIGITS[text[start + at]];
      digits |= digit;
      word = (word << 4) | digit;
      this.id[at >> 3] = word;
    }
    if (digits < 0) throw malformed();
  }

  private isOfId(claim: number): boolean {
    for (let word = 0; word < ID_WORDS; word++) if (this.field(claim, word) !== this.id[word]) return false;
    return true;
  }

  private claim(file: ClaimedFile, link: Link): void {
    if (file.last !== NONE && this.isOfId(file.last)) return;
    if (2 * this.count > this.table.length) this.growTable();
    const { table } = this;
    let slot = this.firstSlot(this.id[0], file.number);
    for (; table[slot] !== 0; slot = (slot + 1) % table.length)
      if (this.isOfId(table[slot] - 1) && this.field(table[slot] - 1, FILE) === file.number) return;
    const claim = this.count++;
    table[slot] = claim + 1;
    if (claim % BLOCK_ROWS === 0) this.blocks.push(new Int32Array(BLOCK_ROWS * ROW_SIZE));
    for (let word = 0; word < ID_WORDS; word++) this.setField(claim, word, this.id[word]);
    this.setField(claim, FILE, file.number);
    this.setField(claim, LINK, link ?? NONE);
    this.setField(claim, NEXT, NONE);
    if (file.last === NONE) file.first = claim;
    else this.setField(file.last, NEXT, claim);
    file.last = claim;
  }

  /** Files with the same contents share an id, so the file counts too. */
  private firstSlot(word: number, file: number): number {
    return (word ^ Math.imul(file, 0x9e3779b1)) & (this.table.length - 1);
  }

  private growTable(): void {
    const table = new Int32Array(2 * this.table.length);
    this.table = table;
    for (let claim = 0; claim < this.count; claim++) {
      let slot = this.firstSlot(this.field(claim, 0), this.field(claim, FILE));
      while (table[slot] !== 0) slot = (slot + 1) % table.length;
      table[slot] = claim + 1;
    }
  }

  private field(claim: number, field: number): number {
    return this.blocks[(claim / BLOCK_ROWS) | 0][(claim % BLOCK_ROWS) * ROW_SIZE + field];
  }

  private setField(claim: number, field: number, value: number): void {
    this.blocks[(claim / BLOCK_ROWS) | 0][(claim % BLOCK_ROWS) * ROW_SIZE + field] = value;
  }
}
