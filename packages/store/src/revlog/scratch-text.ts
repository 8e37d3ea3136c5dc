import { EMPTY_BYTES } from "@amalgam/base/bytes";
import { NULL_REV } from "@amalgam/base/node-id";
import { HUNK_HEADER_SIZE, numberAt, patchedLength } from "@amalgam/text/delta";

/** Longer texts are not worth holding room for. */
export const LONGEST_SCRATCH_TEXT = 8 << 20;

/** Whether each hunk is as long as what it replaces, as in a manifest whose files only change. */
function keepsPositions(delta: Buffer): boolean {
  for (let at = 0; at < delta.length; at += HUNK_HEADER_SIZE + numberAt(delta, at + 8)) {
    if (numberAt(delta, at + 4) - numberAt(delta, at) !== numberAt(delta, at + 8)) return false;
  }
  return true;
}

/**
 * One revision's text in memory that is used again for the next, for passes that only hash each text. Fresh
 * memory for every text would cost more than the hashing.
 */
export class ScratchText {
  private owner: object | undefined;
  private rev = NULL_REV;
  /** Two halves, which take turns at holding the text. */
  private memory = EMPTY_BYTES;
  private start = 0;
  private length = 0;

  /** Valid until the next change. */
  get text(): Buffer {
    return this.memory.subarray(this.start, this.start + this.length);
  }

  contains(text: Buffer): boolean {
    return text.buffer === this.memory.buffer;
  }

  holds(owner: object, rev: number): boolean {
    return this.owner === owner && this.rev === rev;
  }

  /** Says whose text this is. Any change makes it nobody's. */
  label(owner: object, rev: number): void {
    this.owner = owner;
    this.rev = rev;
  }

  load(text: Buffer): void {
    this.owner = undefined;
    this.length = 0;
    this.reserve(text.length);
    this.memory.set(text, this.start);
    this.length = text.length;
  }

  apply(delta: Buffer): void {
    this.owner = undefined;
    const length = patchedLength(this.length, delta);
    if (length === this.length && keepsPositions(delta)) this.overwrite(delta);
    else this.rebuild(delta, length);
  }

  private overwrite(delta: Buffer): void {
    for (let at = 0; at < delta.length; ) {
      const size = numberAt(delta, at + 8);
      const bytes = new Uint8Array(delta.buffer, delta.byteOffset + at + HUNK_HEADER_SIZE, size);
      this.memory.set(bytes, this.start + numberAt(delta, at));
      at += HUNK_HEADER_SIZE + size;
    }
  }

  private rebuild(delta: Buffer, length: number): void {
    this.reserve(length);
    const { memory, start: source } = this;
    const target = source === 0 ? memory.length / 2 : 0;
    let kept = 0;
    let written = target;
    for (let at = 0; at < delta.length; ) {
      const from = numberAt(delta, at);
      const size = numberAt(delta, at + 8);
      memory.copyWithin(written, source + kept, source + from);
      written += from - kept;
      kept = numberAt(delta, at + 4);
      at += HUNK_HEADER_SIZE;
      memory.set(new Uint8Array(delta.buffer, delta.byteOffset + at, size), written);
      written += size;
      at += size;
    }
    memory.copyWithin(written, source + kept, source + this.length);
    this.start = target;
    this.length = length;
  }

  private reserve(length: number): void {
    if (length <= this.memory.length / 2) return;
    const larger = Buffer.allocUnsafeSlow(2 * (length + (length >> 2)));
    larger.set(this.text);
    this.memory = larger;
    this.start = 0;
  }
}
