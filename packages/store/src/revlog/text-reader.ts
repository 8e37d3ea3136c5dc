import { EMPTY_BYTES } from "@amalgam/base/bytes";
import { NULL_REV } from "@amalgam/base/node-id";
import { applyDeltas } from "@amalgam/text/delta";
import { decodeChunk } from "./chunks.ts";
import type { RevlogContext } from "./context.ts";
import type { RevlogFiles } from "./revlog-files.ts";
import type { TextHolder } from "./text-cache.ts";

/** Few, so that texts are freed while young. A backward walk needs more, one for each halving. */
const MOST_TEXTS = { forward: 4, backward: 16 };
const MOST_DELTAS = 2048;
const SHORT_DELTA = 4096;
const MOST_BYTES = 16 << 20;
/** A chain this long leaves a text partway along it, from which the revisions just before are quick. */
const LONG_CHAIN = 12;

/** Builds stored texts from their delta chains, starting from a recent text where one is on the chain. */
export class TextReader implements TextHolder {
  heldBytes = 0;
  private readonly texts = new Map<number, Buffer>();
  /** The short deltas of long chains, decompressed. */
  private readonly deltas = new Map<number, Buffer>();
  private mostTexts = MOST_TEXTS.forward;
  private lastBuilt = NULL_REV;

  constructor(
    private readonly files: RevlogFiles,
    private readonly context: RevlogContext,
  ) {}

  /** A revision's chunk, decompressed: a delta or a whole text. Remember one that a text will soon need. */
  chunk(rev: number, remember = false): Buffer {
    return this.deltas.get(rev) ?? this.decode(rev, this.files.chunk(rev), remember);
  }

  text(rev: number): Buffer {
    const { index } = this.files;
    const chain: number[] = [];
    let start = rev;
    let text = this.texts.get(start);
    for (; !text && start !== NULL_REV; text = this.texts.get(start)) {
      chain.push(start);
      start = index.deltaBase(start);
    }
    if (chain.length === 0) return text ?? EMPTY_BYTES;
    chain.reverse();
    const chunks = this.decodedChain(chain);
    let done = index.base(chain[0]) === chain[0] ? 1 : 0;
    text = done === 1 ? chunks[0] : (text ?? EMPTY_BYTES);
    // Walking backwards would build each text from the start of its chain. Texts that are kept at halving
    // distances from the end make such a walk cost a few deltas for each step.
    while (rev < this.lastBuilt && chain.length - done > LONG_CHAIN) {
      this.mostTexts = MOST_TEXTS.backward;
      const stop = (done + chain.length) >> 1;
      text = applyDeltas(text, chunks.slice(done, stop));
      this.keep(chain[stop - 1], text, start);
      done = stop;
    }
    text = applyDeltas(text, chunks.slice(done));
    this.keep(rev, text, start);
    this.lastBuilt = rev;
    return text;
  }

  /** @param source The kept text that it was built from, which is the likeliest to be wanted again. */
  keep(rev: number, text: Buffer, source = NULL_REV): void {
    const { texts } = this;
    const sourceText = texts.get(source);
    if (sourceText && texts.delete(source)) texts.set(source, sourceText);
    this.heldBytes += text.length - (texts.get(rev)?.length ?? 0);
    texts.set(rev, text);
    if (texts.size > this.mostTexts || this.heldBytes > MOST_BYTES) {
      for (const [oldest, { length }] of texts) {
        if (oldest === rev || (texts.size <= this.mostTexts && this.heldBytes <= MOST_BYTES)) break;
        texts.delete(oldest);
        this.heldBytes -= length;
      }
    }
    this.context.texts.update(this);
  }

  dropTexts(): void {
    this.texts.clear();
    this.deltas.clear();
    this.heldBytes = 0;
  }

  private decodedChain(chain: readonly number[]): Buffer[] {
    const known = chain.map((rev) => this.deltas.get(rev));
    const stored = this.files.chunks(chain.filter((_, position) => !known[position]));
    let next = 0;
    return chain.map(
      (rev, position) => known[position] ?? this.decode(rev, stored[next++], chain.length > LONG_CHAIN),
    );
  }

  private decode(rev: number, stored: Buffer, remember: boolean): Buffer {
    const decoded = decodeChunk(stored, this.context, this.files.index.rawLength(rev));
    // One that was not compressed costs nothing to get again, and would hold on to the block it was read in.
    if (!remember || decoded.length > SHORT_DELTA || decoded.buffer === stored.buffer) return decoded;
    if (this.deltas.size >= MOST_DELTAS) {
      for (const [oldest, { length }] of this.deltas) {
        if (this.deltas.size <= MOST_DELTAS / 2) break;
        this.deltas.delete(oldest);
        this.heldBytes -= length;
      }
    }
    this.deltas.set(rev, decoded);
    this.heldBytes += decoded.length;
    return decoded;
  }
}
