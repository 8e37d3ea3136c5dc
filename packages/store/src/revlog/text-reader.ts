import type { ChunkSpan } from "@amalgam/accelerator/accelerator";
import { EMPTY_BYTES } from "@amalgam/base/bytes";
import { collectGarbage } from "@amalgam/base/large-buffers";
import { NULL_REV } from "@amalgam/base/node-id";
import { LARGE_FILE } from "@amalgam/base/size-limits";
import type { Chunks } from "@amalgam/base/streams/chunks";
import { applyDeltas } from "@amalgam/text/delta";
import { decodeChunk } from "./chunks.ts";
import type { RevlogContext } from "./context.ts";
import { chainPieces, joinPieces, LONGEST_CHAIN_IN_PIECES } from "./large-texts.ts";
import type { RevlogFiles } from "./revlog-files.ts";
import type { TextHolder } from "./text-cache.ts";

/** Few, so that texts are freed while young. A backward walk needs more, one for each halving. */
const MOST_TEXTS = { forward: 4, backward: 16 };
const MOST_BYTES = 16 << 20;
/** A chain this long leaves a text partway along it, from which the revisions just before are quick. */
const LONG_CHAIN = 32;
/** Decoding whole chunks is faster than decoding pieces, but takes three or four times the text's memory. */
const LONGEST_BUILT_AT_ONCE = 128 << 20;

function chunksIn({ bytes, bounds }: ChunkSpan): Buffer[] {
  return Array.from({ length: bounds.length / 2 }, (_, at) =>
    bytes.subarray(bounds[2 * at], bounds[2 * at + 1]),
  );
}

/** Builds stored texts from their delta chains, starting from a recent text where one is on the chain. */
export class TextReader implements TextHolder {
  heldBytes = 0;
  private readonly texts = new Map<number, Buffer>();
  private mostTexts = MOST_TEXTS.forward;
  private lastBuilt = NULL_REV;

  constructor(
    private readonly files: RevlogFiles,
    private readonly context: RevlogContext,
  ) {}

  /** A revision's chunk, decompressed: a delta or a whole text. */
  chunk(rev: number): Buffer {
    return decodeChunk(this.files.chunk(rev), this.context, this.files.index.rawLength(rev));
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
    let done = 0;
    // Walking backwards would build each text from the start of its chain. Texts that are kept at halving
    // distances from the end make such a walk cost a few deltas for each step.
    while (rev < this.lastBuilt && chain.length - done > LONG_CHAIN) {
      this.mostTexts = MOST_TEXTS.backward;
      const stop = (done + chain.length) >> 1;
      text = this.build(text, chain.slice(done, stop));
      this.keep(chain[stop - 1], text, start);
      done = stop;
    }
    text = this.build(text, chain.slice(done));
    this.keep(rev, text, start);
    this.lastBuilt = rev;
    return text;
  }

  /** A text in pieces, which are not kept. */
  pieces(rev: number): Chunks {
    const { index } = this.files;
    const chain: number[] = [];
    let start = rev;
    for (; start !== NULL_REV && !this.texts.has(start); start = index.deltaBase(start)) chain.push(start);
    if (chain.length > LONGEST_CHAIN_IN_PIECES) return [this.text(rev)];
    return chainPieces(this.files, this.context, chain.reverse(), this.texts.get(start));
  }

  /** Frees what it can before a large text is made. */
  makeRoom(): void {
    this.context.texts.releaseOthers(this);
    collectGarbage();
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
    this.heldBytes = 0;
  }

  /** @param earlier The text before the chain, unless the chain starts from nothing. */
  private build(earlier: Buffer | undefined, chain: readonly number[]): Buffer {
    const { files, context } = this;
    const length = files.index.rawLength(chain[chain.length - 1]);
    if (length >= LARGE_FILE) {
      if (!earlier) this.dropTexts();
      this.makeRoom();
      const isInPieces = length > LONGEST_BUILT_AT_ONCE && chain.length <= LONGEST_CHAIN_IN_PIECES;
      const joined = isInPieces && joinPieces(chainPieces(files, context, chain, earlier), length);
      if (joined) return joined;
    }
    const base = files.index.base(chain[0]) === chain[0] ? undefined : (earlier ?? EMPTY_BYTES);
    if (!base && chain.length === 1) return this.chunk(chain[0]);
    const spans = files.spans(chain);
    const built = context.accelerator?.buildText(base, spans, length);
    if (built) return built;
    const chunks = spans
      .flatMap(chunksIn)
      .map((chunk, position) => decodeChunk(chunk, context, files.index.rawLength(chain[position])));
    return base ? applyDeltas(base, chunks) : applyDeltas(chunks[0], chunks.slice(1));
  }
}
