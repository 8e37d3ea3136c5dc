import { EMPTY_BYTES } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_REV } from "@amalgam/base/node-id";
import { LARGE_FILE } from "@amalgam/base/size-limits";
import { collect } from "@amalgam/base/streams/chunks";
import {
  applyDelta,
  decodeDelta,
  HUNK_HEADER_SIZE,
  hunkHeader,
  makeDelta,
  replacementDelta,
} from "@amalgam/text/delta";
import { inPieces, makeLargeDelta, type Pieces } from "@amalgam/text/large-delta";
import type { RevlogContext } from "./context.ts";
import { DeltaChains } from "./delta-chains.ts";
import { CensoredError, changesText, FLAG_CENSORED, FLAG_ELLIPSIS, processorsFor } from "./flags.ts";
import type { RevisionGraph } from "./graph.ts";
import type { Text } from "./hash.ts";
import { IdLookup } from "./id-lookup.ts";
import { NodemapFiles } from "./nodemap-files.ts";
import { pendingIndexName } from "./pending.ts";
import { RevlogFiles } from "./revlog-files.ts";
import { FEATURE_GENERAL_DELTA, FEATURE_INLINE, type RevlogIndex, VERSION_1 } from "./revlog-index.ts";
import { LONGEST_SCRATCH_TEXT } from "./scratch-text.ts";
import { TextReader } from "./text-reader.ts";

export interface RevlogOptions {
  readonly kind: "changelog" | "manifest" | "file";
  /** Room to read the index file into, in place of new memory. */
  readonly memory?: Buffer;
  readonly makeDelta?: (base: Buffer, text: Buffer) => Buffer;
  /** Whether a text stands in for a censored one. */
  readonly isTombstone?: (text: Buffer) => boolean;
}

/** Everything that is derived from one reading of the files. */
interface Contents {
  readonly files: RevlogFiles;
  readonly texts: TextReader;
  readonly ids: IdLookup;
  readonly chains: DeltaChains;
  readonly nodemap: NodemapFiles | undefined;
}

/** The reading half of `Revlog`. Every method takes the null revision too. Never change a buffer from it. */
export class RevlogReader implements RevisionGraph {
  index: RevlogIndex;
  protected parts: Contents;
  protected lastChecked = NULL_REV;

  /** @param name Such as `00changelog` or `data/README`. */
  constructor(
    protected readonly context: RevlogContext,
    readonly name: string,
    protected readonly options: RevlogOptions,
  ) {
    this.parts = this.open();
    this.index = this.parts.files.index;
  }

  get length(): number {
    return this.index.length;
  }

  get chains(): DeltaChains {
    return this.parts.chains;
  }

  /** Undefined unless the repository keeps one for this revlog. */
  get nodemap(): NodemapFiles | undefined {
    return this.parts.nodemap;
  }

  id(rev: number): NodeId {
    return this.index.id(rev);
  }

  /** Throws if there is no such revision. */
  rev(id: NodeId): number {
    const rev = this.parts.ids.find(id);
    if (rev === undefined) throw new HgError("storage", `${this.name}@${id}: no node`);
    return rev;
  }

  findRev(id: NodeId): number | undefined {
    return this.parts.ids.find(id);
  }

  hasId(id: NodeId): boolean {
    return this.parts.ids.find(id) !== undefined;
  }

  /** The revisions whose ids start with these lowercase digits, ascending, the null revision included. */
  revsWithPrefix(prefix: string): number[] {
    return this.parts.ids.withPrefix(prefix);
  }

  /** How many digits tell a revision's id from all others, the null id included. */
  uniquePrefixLength(rev: number): number {
    return this.parts.ids.uniqueLength(this.id(rev));
  }

  parent1(rev: number): number {
    return this.index.parent1(rev);
  }

  parent2(rev: number): number {
    return this.index.parent2(rev);
  }

  /** The changeset that first brought this revision. */
  linkRev(rev: number): number {
    return this.index.linkRev(rev);
  }

  flags(rev: number): number {
    return this.index.flags(rev);
  }

  /** The length of `rawText`. */
  rawLength(rev: number): number {
    return this.index.rawLength(rev);
  }

  /** The revision's text, checked against its hash. Throws a `CensoredError` for a censored one. */
  read(rev: number): Buffer {
    const { earlier } = this.context;
    // A pass over many filelogs, which lends them memory, would push out all that is wanted again.
    const isKept = earlier && rev !== NULL_REV && this.options.kind !== "changelog" && !this.options.memory;
    const stamp = isKept && this.flags(rev) === 0 && this.parts.files.stamp();
    return stamp ? earlier.text(this.id(rev), stamp, () => this.readStored(rev)) : this.readStored(rev);
  }

  private readStored(rev: number): Buffer {
    if (rev === NULL_REV) return EMPTY_BYTES;
    const flags = this.flags(rev);
    if (flags & FLAG_CENSORED) throw new CensoredError(this.id(rev));
    let text = this.uncheckedText(rev);
    if (flags !== 0) {
      for (const processor of processorsFor(flags, this.context.flagProcessors)) text = processor.read(text);
    }
    if (rev !== this.lastChecked) this.check(rev, text);
    return text;
  }

  /** The text as it is stored and exchanged: before flag processors, and a tombstone if it is censored. */
  rawText(rev: number): Buffer {
    const flags = this.flags(rev);
    return flags & FLAG_CENSORED || changesText(flags) ? this.uncheckedText(rev) : this.read(rev);
  }

  /** Checks a revision as `read` does, and gives the length of its raw text. Much faster in ascending order. */
  checkHash(rev: number): number {
    const base = this.deltaBase(rev);
    if (base === NULL_REV || this.flags(rev) !== 0) {
      const text = this.readStored(rev);
      return (this.flags(rev) === 0 ? text : this.uncheckedText(rev)).length;
    }
    const text = this.fleetingText(base, this.parts.texts.chunk(rev), rev);
    this.check(rev, text);
    return text.length;
  }

  /** Whether the revision's id is that of this text. */
  matchesHash(rev: number, text: Text): boolean {
    const { index } = this;
    return index.hasIdAt(rev, this.context.hasher.hash(text, index, index.parent1(rev), index.parent2(rev)));
  }

  /** The revision that `storedDelta` applies to. Null where the whole text is stored. */
  deltaBase(rev: number): number {
    return this.index.deltaBase(rev);
  }

  /** The delta from `deltaBase`, which takes no more than decompressing. */
  storedDelta(rev: number): Buffer {
    const chunk = rev === NULL_REV ? EMPTY_BYTES : this.parts.texts.chunk(rev);
    const isWhole = this.deltaBase(rev) === NULL_REV && this.index.base(rev) === rev;
    return isWhole ? replacementDelta(0, chunk) : chunk;
  }

  /** A revision's chunk as it is in the file, compressed. */
  storedChunk(rev: number): Buffer {
    return this.parts.files.chunk(rev);
  }

  /** A delta between two raw texts: the stored one where that fits. */
  delta(base: number, rev: number): Buffer {
    if (this.flags(base) & FLAG_CENSORED || this.flags(rev) & FLAG_CENSORED) {
      return replacementDelta(this.rawLength(base), this.rawText(rev));
    }
    if (this.deltaBase(rev) === base) return this.storedDelta(rev);
    if (base === NULL_REV) return replacementDelta(0, this.rawText(rev));
    if (this.isLarge(this.rawLength(base)) || this.isLarge(this.rawLength(rev)))
      return collect(this.deltaPieces(base, rev));
    return this.makeDelta(this.rawText(base), this.rawText(rev));
  }

  /** The same delta, which for a large file is not put together, and may come straight from the disk. */
  deltaPieces(base: number, rev: number): Pieces {
    const length = this.rawLength(rev);
    const isLarge = this.isLarge(length) || this.isLarge(this.rawLength(base));
    const isCensored = (this.flags(base) | this.flags(rev)) & FLAG_CENSORED;
    if (!isLarge || isCensored || (base !== NULL_REV && base === this.deltaBase(rev)))
      return inPieces([this.delta(base, rev)]);
    const { texts } = this.parts;
    if (base !== NULL_REV) {
      const text = this.rawText(rev);
      return makeLargeDelta(texts.pieces(base), [text]);
    }
    const { name } = this;
    return {
      length: HUNK_HEADER_SIZE + length,
      *[Symbol.iterator]() {
        yield hunkHeader(0, 0, length);
        let left = length;
        for (const piece of texts.pieces(rev)) {
          left -= piece.length;
          if (left < 0) break;
          yield piece;
        }
        if (left !== 0) throw new HgError("storage", `integrity check failed on ${name}:${rev}`);
      },
    };
  }

  /** The names of its files in the store. */
  fileNames(): string[] {
    return this.parts.files.sizes(0).map(([name]) => name);
  }

  /** The length of its index file, which may have the data too. */
  get indexSize(): number {
    return this.parts.files.sizes(this.length)[0][1];
  }

  /** By how many bytes the data file is longer than the index says. */
  excessData(): number {
    return this.parts.files.excessData();
  }

  /** Forgets the texts that were kept to build others from. */
  releaseMemory(): void {
    this.context.texts.release(this.parts.texts);
  }

  protected reload(): void {
    this.releaseMemory();
    this.context.openFiles.closeAll();
    this.parts = this.open();
    this.index = this.parts.files.index;
    this.lastChecked = NULL_REV;
  }

  /** Deltas of manifests must replace whole lines, so only files are ever large. */
  protected isLarge(length: number): boolean {
    return length >= LARGE_FILE && this.options.kind === "file";
  }

  protected makeDelta(base: Buffer, text: Buffer): Buffer {
    return this.options.makeDelta?.(base, text) ?? makeDelta(base, text, this.context.accelerator);
  }

  /** The text that a delta makes, valid until the next call. `rev` is its revision, if it has one yet. */
  protected fleetingText(base: number, delta: Buffer, rev?: number): Buffer {
    const { scratch } = this.context;
    if (this.rawLength(base) + delta.length > LONGEST_SCRATCH_TEXT) {
      const text = this.patchedText(base, delta);
      if (rev !== undefined) this.parts.texts.keep(rev, text);
      return text;
    }
    if (!scratch.holds(this.parts, base)) scratch.load(this.uncheckedText(base));
    scratch.apply(delta);
    if (rev !== undefined) scratch.label(this.parts, rev);
    return scratch.text;
  }

  protected uncheckedText(rev: number): Buffer {
    const { index } = this;
    // Changesets are whole texts that nothing builds on, so keeping them would only cost.
    if (this.options.kind === "changelog" && rev !== NULL_REV && index.base(rev) === rev) {
      return this.parts.texts.chunk(rev);
    }
    return this.parts.texts.text(rev);
  }

  private patchedText(base: number, delta: Buffer): Buffer {
    const baseLength = this.rawLength(base);
    if (this.isLarge(baseLength + delta.length)) {
      const [only, more] = delta.length >= LARGE_FILE ? decodeDelta(delta) : [];
      if (only && !more && only.start === 0 && only.end === baseLength) return only.bytes;
      this.parts.texts.makeRoom();
    }
    return applyDelta(this.uncheckedText(base), delta);
  }

  private check(rev: number, text: Buffer): void {
    if (!this.matchesHash(rev, text) && !(this.flags(rev) & FLAG_ELLIPSIS)) {
      if (this.options.isTombstone?.(text)) throw new CensoredError(this.id(rev));
      throw new HgError("storage", `integrity check failed on ${this.name}:${rev}`);
    }
    this.lastChecked = rev;
  }

  private open(): Contents {
    const { context, name, options } = this;
    const { settings } = context;
    const generalDelta = settings.generalDelta && options.kind !== "changelog";
    const header = VERSION_1 | FEATURE_INLINE | (generalDelta ? FEATURE_GENERAL_DELTA : 0);
    const pending = context.readsPending ? pendingIndexName(context.files, name) : undefined;
    const files = new RevlogFiles(context, name, header, pending, options.memory);
    const hasNodemap = settings.persistentNodemap && options.kind !== "file";
    const nodemap = hasNodemap ? new NodemapFiles(context.files.directory, name, files.index) : undefined;
    return {
      files,
      nodemap,
      texts: new TextReader(files, context),
      ids: new IdLookup(files.index, nodemap),
      chains: new DeltaChains(files.index, settings.sparse && files.index.hasGeneralDelta),
    };
  }
}
