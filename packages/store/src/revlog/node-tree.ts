// A radix tree from ids to revisions, in the layout of the persistent nodemap. A block has 16 big-endian
// 32-bit slots, one for each hexadecimal digit: -1 is empty, 0 and up is another block, and -2 and down is
// the revision -(slot + 2). Stored blocks never change: a changed one is copied to the end, the root last.
import { digitAt, type RevlogIndex } from "./revlog-index.ts";

export const BLOCK_SIZE = 64;
const SLOTS = 16;
const EMPTY = -1;
const ID_DIGITS = 40;

/** Turns a revision into its slot value, and back. */
function flip(value: number): number {
  return -value - 2;
}

export class NodeTree {
  /** How many of the index's revisions it holds. */
  private count: number;
  /** How many stored blocks have been replaced by copies. */
  replacedBlocks = 0;
  private readonly stored: DataView;
  private readonly storedBlocks: number;
  private added = new Int32Array(SLOTS * 16);
  private addedBlocks = 0;
  private root: number;

  /** @param stored The blocks of a tree that holds the first `storedCount` revisions. */
  constructor(
    private readonly index: RevlogIndex,
    stored: Uint8Array = new Uint8Array(0),
    storedCount = 0,
  ) {
    this.stored = new DataView(stored.buffer, stored.byteOffset, stored.length);
    this.storedBlocks = stored.length / BLOCK_SIZE;
    this.count = storedCount;
    this.root = this.storedBlocks > 0 ? this.storedBlocks - 1 : this.newBlock();
  }

  find(id: string): number | undefined {
    const rev = this.candidate(id);
    return typeof rev === "number" && this.index.hasIdAt(rev, id) ? rev : undefined;
  }

  /** The only revision whose id can start with `prefix`, which the caller must still compare; or several. */
  candidate(prefix: string): number | "several" | undefined {
    this.catchUp();
    let block = this.root;
    for (let position = 0; position < prefix.length; position++) {
      const digit = digitAt(prefix, position);
      block = digit < 0 ? EMPTY : this.slot(block, digit);
      if (block < 0) return block === EMPTY ? undefined : flip(block);
    }
    return "several";
  }

  /** Every revision that can start with `prefix`, in the order of their ids. */
  candidates(prefix: string): number[] {
    this.catchUp();
    const collect = (slot: number, depth: number): number[] => {
      if (slot < 0) return slot === EMPTY ? [] : [flip(slot)];
      if (depth >= ID_DIGITS) throw this.index.corrupted();
      if (depth < prefix.length) return collect(this.slot(slot, digitAt(prefix, depth)), depth + 1);
      return Array.from({ length: SLOTS }, (_, digit) => collect(this.slot(slot, digit), depth + 1)).flat();
    };
    return collect(this.root, 0);
  }

  /** How many digits lead to the slot of an id that is in the tree, or to where it would branch off. */
  depthOf(id: string): number {
    this.catchUp();
    let depth = 0;
    for (let block = this.root; block >= 0 && depth < ID_DIGITS; depth++) {
      block = this.slot(block, digitAt(id, depth));
    }
    return depth;
  }

  /** The bytes to append to the stored ones. */
  serializeAdded(): Buffer {
    this.catchUp();
    const { added, addedBlocks, storedBlocks } = this;
    // Blocks were made parents first, and are stored children first.
    const last = storedBlocks + addedBlocks - 1;
    const slots = new Int32Array(addedBlocks * SLOTS);
    for (let at = 0; at < slots.length; at++) {
      const slot = added[at];
      const target = (addedBlocks - 1 - (at >> 4)) * SLOTS + (at & 15);
      slots[target] = slot >= storedBlocks ? last - (slot - storedBlocks) : slot;
    }
    const bytes = Buffer.from(slots.buffer);
    return new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? bytes.swap32() : bytes;
  }

  private slot(block: number, digit: number): number {
    if (block < this.storedBlocks) return this.stored.getInt32(block * BLOCK_SIZE + digit * 4);
    return this.added[(block - this.storedBlocks) * SLOTS + digit];
  }

  private setSlot(block: number, digit: number, value: number): void {
    this.added[(block - this.storedBlocks) * SLOTS + digit] = value;
  }

  private newBlock(): number {
    const at = this.addedBlocks * SLOTS;
    if (at === this.added.length) {
      const larger = new Int32Array(Math.max(at * 2, (this.index.length - this.count) * 8) & ~15);
      larger.set(this.added);
      this.added = larger;
    }
    for (let digit = 0; digit < SLOTS; digit++) this.added[at + digit] = EMPTY;
    return this.storedBlocks + this.addedBlocks++;
  }

  private writable(block: number): number {
    if (block >= this.storedBlocks) return block;
    const copy = this.newBlock();
    for (let digit = 0; digit < SLOTS; digit++) this.setSlot(copy, digit, this.slot(block, digit));
    this.replacedBlocks++;
    return copy;
  }

  private catchUp(): void {
    for (; this.count < this.index.length; this.count++) this.insert(this.count);
  }

  private insert(rev: number): void {
    const { index } = this;
    this.root = this.writable(this.root);
    let block = this.root;
    for (let position = 0; ; position++) {
      const digit = index.idDigit(rev, position);
      const slot = this.slot(block, digit);
      // Only a damaged revlog has an id twice; the later one wins.
      if (slot === EMPTY || position === ID_DIGITS - 1) {
        this.setSlot(block, digit, flip(rev));
        return;
      }
      const child = slot >= 0 ? this.writable(slot) : this.newBlock();
      if (slot < 0) this.setSlot(child, index.idDigit(flip(slot), position + 1), slot);
      this.setSlot(block, digit, child);
      block = child;
    }
  }
}
