import type { Lines } from "./lines.ts";

/** Two texts with each line replaced by a number. Lines of the two are equal when their numbers are. */
export interface LineClasses {
  /** For each line of the first text, the index of its first occurrence in the second, or else its line count. */
  readonly left: ArrayLike<number>;
  /** For each line of the second text, the index of its first occurrence there. */
  readonly right: ArrayLike<number>;
}

function viewOf({ bytes }: Lines): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function hashBytes(view: DataView, start: number, end: number): number {
  let hash = end - start;
  let at = start;
  for (; at + 4 <= end; at += 4) hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(at, true), 0x2c1b3c6d);
  for (; at < end; at++) hash = Math.imul(hash ^ (hash >>> 15) ^ view.getUint8(at), 0x2c1b3c6d);
  hash = Math.imul(hash ^ (hash >>> 16), 0x297a2d39);
  return hash ^ (hash >>> 15);
}

/** An open-addressing hash table of the distinct lines of one text. */
class LineTable {
  readonly view: DataView;
  private readonly starts: ArrayLike<number>;
  /** A line's index plus one, or 0 where the slot is free. */
  readonly slots: Int32Array;

  constructor(lines: Lines) {
    this.view = viewOf(lines);
    this.starts = lines.starts;
    this.slots = new Int32Array(2 ** (33 - Math.clz32(lines.count)));
  }

  lineEquals(index: number, view: DataView, start: number, end: number): boolean {
    const own = this.view;
    const shift = this.starts[index] - start;
    if (this.starts[index + 1] !== end + shift) return false;
    let at = start;
    for (; at + 4 <= end; at += 4)
      if (view.getInt32(at, true) !== own.getInt32(at + shift, true)) return false;
    for (; at < end; at++) if (view.getUint8(at) !== own.getUint8(at + shift)) return false;
    return true;
  }

  /** The slot that holds these bytes, or the free one where they belong. */
  slotOf(view: DataView, start: number, end: number): number {
    const slots = this.slots;
    const mask = slots.length - 1;
    let slot = hashBytes(view, start, end) & mask;
    while (slots[slot] !== 0 && !this.lineEquals(slots[slot] - 1, view, start, end)) slot = (slot + 1) & mask;
    return slot;
  }
}

/** From this count on, a typed array's smaller size matters more than what it costs to make. */
const MANY_LINES = 1 << 20;

function numbersFor({ count }: Lines): number[] | Int32Array {
  return count < MANY_LINES ? [] : new Int32Array(count);
}

export function classifyLines(leftLines: Lines, rightLines: Lines): LineClasses {
  const table = new LineTable(rightLines);
  const right = numbersFor(rightLines);
  for (let index = 0; index < rightLines.count; index++) {
    const slot = table.slotOf(table.view, rightLines.starts[index], rightLines.starts[index + 1]);
    if (table.slots[slot] === 0) table.slots[slot] = index + 1;
    right[index] = table.slots[slot] - 1;
  }

  const view = viewOf(leftLines);
  const left = numbersFor(leftLines);
  // Most lines follow the one that their predecessor matched, which saves hashing them.
  let expected = 0;
  for (let index = 0; index < leftLines.count; index++) {
    const start = leftLines.starts[index];
    const end = leftLines.starts[index + 1];
    if (expected < right.length && table.lineEquals(expected, view, start, end)) {
      left[index] = right[expected++];
    } else {
      expected = table.slots[table.slotOf(view, start, end)];
      left[index] = expected > 0 ? expected - 1 : right.length;
    }
  }
  return { left, right };
}
