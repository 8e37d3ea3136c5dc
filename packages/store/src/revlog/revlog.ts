import { HgError } from "@amalgam/base/errors";
import { isNodeId, type NodeId, NULL_ID, NULL_REV, shortId, WORKING_ID } from "@amalgam/base/node-id";
import { fileTooLarge, LARGEST_FILE } from "@amalgam/base/size-limits";
import { collect } from "@amalgam/base/streams/chunks";
import { applyDelta, decodeDelta, patchedLength, replacementDelta } from "@amalgam/text/delta";
import { inPieces, makeLargeDelta } from "@amalgam/text/large-delta";
import type { Transaction } from "../transaction/transaction.ts";
import { encodeChunk } from "./chunks.ts";
import { chooseDelta } from "./delta-choice.ts";
import { changesText, FLAG_CENSORED, FLAG_ELLIPSIS, processorsFor } from "./flags.ts";
import { lengthOf, partsOf, type Text } from "./hash.ts";
import { encodeLargeChunk } from "./large-texts.ts";
import { PENDING_SUFFIX } from "./pending.ts";
import type { IndexEntry } from "./revlog-index.ts";
import { RevlogReader } from "./revlog-reader.ts";

export interface Ancestry {
  /** `NULL_ID` where there is none. */
  readonly parent1: NodeId;
  readonly parent2: NodeId;
  /** The changeset that brings the revision. */
  readonly linkRev: number;
}

export interface NewRevision extends Ancestry {
  readonly text: Text;
  readonly flags?: number;
  /** A delta to the text that the caller has anyway. */
  readonly knownDelta?: { readonly base: NodeId; readonly delta: Buffer };
}

/** A revision as a changegroup carries it. */
export interface DeltaRevision extends Ancestry {
  readonly id: NodeId;
  readonly base: NodeId;
  readonly delta: Buffer;
  readonly flags?: number;
}

/** A revision that was checked when this store first took it, with the chunk that it was stored as. */
export interface StoredRevision extends Omit<DeltaRevision, "delta"> {
  readonly chunk: Buffer;
  readonly rawLength: number;
}

interface Addition {
  readonly id: NodeId;
  readonly parent1: number;
  readonly parent2: number;
  readonly linkRev: number;
  readonly flags: number;
  readonly rawLength: number;
  readonly offered: { readonly base: number; readonly delta: Buffer } | undefined;
  /** Valid only during the addition. */
  rawText(): Buffer;
  /** The text as it was given, which may be in parts. */
  readonly raw?: Text;
}

/** Each comparison with a large base reads all of it. */
const MOST_LARGE_COMPARISONS = 2;
/** Received manifests above this length are hashed at the ends of their delta chains only. */
const LONG_MANIFEST = 16384;

function joined(text: Text): Buffer {
  return Buffer.isBuffer(text) ? text : Buffer.concat(text);
}

/** An append-only series of texts, each stored whole or as a delta and named by its hash. */
export class Revlog extends RevlogReader {
  private writer: Transaction | undefined;
  private version = this.context.versions.get(this.name);
  private readonly unchecked = new Set<number>();

  /** Whether another object has added to this revlog since this one read it. */
  get isSuperseded(): boolean {
    return this.version !== this.context.versions.get(this.name);
  }

  /** Adds a revision unless it exists, and gives its id. Only a detached store needs no transaction. */
  add(revision: NewRevision, transaction: Transaction | undefined): NodeId {
    this.catchUp(transaction);
    const { text, linkRev, flags = 0, knownDelta } = revision;
    const [parent1, parent2] = [this.rev(revision.parent1), this.rev(revision.parent2)];
    const id = this.context.hasher.hash(text, this.index, parent1, parent2);
    if (this.findChild(id, parent1, parent2) !== undefined) return id;
    const processors = processorsFor(flags, this.context.flagProcessors);
    let raw = processors.reduceRight((stored, processor) => processor.write(joined(stored)), text);
    const base = knownDelta && flags === 0 ? this.findRev(knownDelta.base) : undefined;
    const offered = knownDelta && base !== undefined ? { base, delta: knownDelta.delta } : undefined;
    const rawText = () => {
      raw = joined(raw);
      return raw;
    };
    const addition = {
      id,
      parent1,
      parent2,
      linkRev,
      flags,
      rawLength: lengthOf(raw),
      offered,
      rawText,
      raw,
    };
    this.lastChecked = this.append(addition, transaction);
    if (this.options.kind !== "changelog" && Buffer.isBuffer(raw) && !this.isLarge(raw.length))
      this.parts.texts.keep(this.lastChecked, raw);
    return id;
  }

  /**
   * Adds a revision from a delta unless it exists, and gives its number. Its hash is checked.
   */
  addDelta(revision: DeltaRevision, transaction: Transaction | undefined): number {
    this.catchUp(transaction);
    const { id, linkRev } = revision;
    const parent1 = this.referenced(revision.parent1, "unknown parent");
    const parent2 = this.referenced(revision.parent2, "unknown parent");
    const existing = this.findChild(id, parent1, parent2);
    if (existing !== undefined) return existing;
    const base = this.referenced(revision.base, "unknown delta base");
    this.checkDeltaBase(base, revision.delta);
    const delta = this.againstStoredText(revision, base, parent1, parent2);
    const rawLength = patchedLength(this.rawLength(base), delta);
    const isDeferred =
      this.options.kind === "manifest" && rawLength > LONG_MANIFEST && !this.context.detached;
    let text = isDeferred ? undefined : this.fleetingText(base, delta);
    const flags = text ? this.checkedFlags(revision, parent1, parent2, text) : (revision.flags ?? 0);
    const rawText = () => {
      text ??= this.fleetingText(base, delta);
      return text;
    };
    const offered = this.context.settings.reuseDeltas ? { base, delta } : undefined;
    const rev = this.append(
      { id, parent1, parent2, linkRev, flags, rawLength, offered, rawText },
      transaction,
    );
    if (text && this.context.scratch.contains(text)) this.context.scratch.label(this.parts, rev);
    else if (text) this.parts.texts.keep(rev, text);
    if (isDeferred) this.unchecked.add(rev).delete(base);
    return rev;
  }

  /** Adds a revision again unless it exists, and gives its number. A delta needs a revlog with general delta. */
  addStored(revision: StoredRevision, transaction: Transaction): number {
    this.catchUp(transaction);
    const { id, linkRev, chunk, rawLength, flags = 0 } = revision;
    const parent1 = this.referenced(revision.parent1, "unknown parent");
    const parent2 = this.referenced(revision.parent2, "unknown parent");
    const existing = this.findChild(id, parent1, parent2);
    if (existing !== undefined) return existing;
    const rev = this.length;
    const base = revision.base === NULL_ID ? rev : this.referenced(revision.base, "unknown delta base");
    this.beginWriting(transaction);
    this.store({ id, parent1, parent2, linkRev, flags, rawLength, storedLength: chunk.length, base }, chunk);
    return rev;
  }

  /** Makes a transaction write the revisions that an earlier one held back. */
  handOver(transaction: Transaction): void {
    if (this.parts.files.hasUnwritten) this.beginWriting(transaction);
  }

  /** Journals the revlog now, as its first addition would, so that a failure before that counts as an abort. */
  expectAdditions(transaction: Transaction | undefined): void {
    this.catchUp(transaction);
    this.beginWriting(transaction);
  }

  /** Checks the hashes that `addDelta` put off. Damage to a delta shows in the texts that build on it. */
  checkAddedHashes(): void {
    for (const rev of this.unchecked) this.rawText(rev);
    this.unchecked.clear();
  }

  /** Writes the added revisions. The store does this in batches, and for the changelog only at the close. */
  flush(): void {
    if (this.writer?.running) this.parts.files.flush(this.writer);
  }

  /** Writes a second index that has the added revisions, for hooks. Gives whether there are any. */
  writePending(transaction: Transaction): boolean {
    const { files } = this.parts;
    if (!files.hasUnwritten) return false;
    const name = files.indexName + PENDING_SUFFIX;
    files.flushData();
    transaction.addTemporary(name, "store");
    this.context.files.directory.write(name, files.pendingIndex());
    return true;
  }

  saveNodemap(transaction: Transaction): void {
    this.nodemap?.save(transaction);
  }

  /** Reads the files again if they have changed, or if a transaction was aborted. Gives whether it did. */
  refresh(): boolean {
    const { files } = this.parts;
    if (this.writer?.running && files.hasUnwritten) return false;
    if (!files.hasUnwritten && !files.changedOnDisk()) return false;
    this.reload();
    this.writer = undefined;
    this.unchecked.clear();
    return true;
  }

  /** The changesets before `linkRev` that would lose a revision if those from `linkRev` on were stripped. */
  linksBrokenByStrip(linkRev: number): number[] {
    const broken: number[] = [];
    for (let rev = this.stripPoint(linkRev); rev < this.length; rev++) {
      if (this.linkRev(rev) < linkRev) broken.push(this.linkRev(rev));
    }
    return broken;
  }

  /** The sizes to cut the files to, to lose the changesets from `linkRev` on. None if nothing is lost. */
  sizesAfterStrip(linkRev: number): [name: string, size: number][] {
    const rev = this.stripPoint(linkRev);
    return rev < this.parts.files.writtenLength ? this.parts.files.sizes(rev) : [];
  }

  private stripPoint(linkRev: number): number {
    return this.options.kind === "changelog"
      ? Math.min(linkRev, this.length)
      : this.index.firstLinkedFrom(linkRev);
  }

  /** An id covers its parents, so a revision that has it comes after them. */
  private findChild(id: NodeId, parent1: number, parent2: number): number | undefined {
    if (id === NULL_ID || id === WORKING_ID || !isNodeId(id)) {
      throw new HgError("storage", `${this.name}: attempt to add the reserved revision ${shortId(id)}`);
    }
    return this.parts.ids.find(id, Math.max(parent1, parent2) + 1);
  }

  private referenced(id: NodeId, problem: string): number {
    const rev = this.findRev(id);
    if (rev === undefined) throw new HgError("storage", `${this.name}@${id}: ${problem}`);
    return rev;
  }

  /** A sender's text of a revision that is censored here is unknown, so only a full replacement applies. */
  private checkDeltaBase(base: number, delta: Buffer): void {
    if ((this.flags(base) & FLAG_CENSORED) === 0) return;
    const hunks = decodeDelta(delta);
    if (hunks.length === 1 && hunks[0].start === 0 && hunks[0].end === this.rawLength(base)) return;
    throw new HgError("abort", `received delta base is censored: ${this.name}:${shortId(this.id(base))}`);
  }

  /** A sender that has the text itself, where we store a pointer to it, makes its delta against that text. */
  private againstStoredText(
    { id, delta, flags }: DeltaRevision,
    base: number,
    parent1: number,
    parent2: number,
  ): Buffer {
    if (flags || base === NULL_REV || !changesText(this.flags(base))) return delta;
    const length = this.rawLength(base);
    const fits = decodeDelta(delta).every(({ end }) => end <= length);
    const text = fits && applyDelta(this.rawText(base), delta);
    if (text && this.context.hasher.hash(text, this.index, parent1, parent2) === id) return delta;
    return replacementDelta(length, applyDelta(this.read(base), delta));
  }

  /** Checks a received text against its id, and gives the flags to store it with. */
  private checkedFlags(
    { id, flags = 0 }: DeltaRevision,
    parent1: number,
    parent2: number,
    raw: Buffer,
  ): number {
    if (flags !== 0 && processorsFor(flags, this.context.flagProcessors).length > 0) return flags;
    if (this.context.hasher.hash(raw, this.index, parent1, parent2) === id) return flags;
    if (flags & FLAG_ELLIPSIS) return flags;
    if (this.options.isTombstone?.(raw)) return flags | FLAG_CENSORED;
    throw new HgError("storage", `integrity check failed on ${this.name}:${shortId(id)}`);
  }

  /** Before the first change in a transaction, makes sure that this object shows what is on disk. */
  private catchUp(transaction: Transaction | undefined): void {
    if (this.context.detached || (this.writer && this.writer === transaction && !this.isSuperseded)) return;
    if (!transaction?.running) throw new Error(`${this.name} can only be changed in a transaction`);
    if (this.context.isHolding)
      throw new Error("nothing can be added between a rewrite's last step and its strip");
    this.context.changed.get(this.name)?.flush();
    this.writer = undefined;
    if (this.refresh() && this.options.kind === "changelog") {
      throw new HgError("storage", "the changelog was changed by another process during the transaction");
    }
  }

  private beginWriting(transaction: Transaction | undefined): void {
    const { context } = this;
    if (context.detached || !transaction) return;
    if (this.writer !== transaction) this.parts.files.beginWriting(transaction);
    this.writer = transaction;
    this.version = (context.versions.get(this.name) ?? 0) + 1;
    context.versions.set(this.name, this.version);
    context.hasWritten = true;
  }

  private append(addition: Addition, transaction: Transaction | undefined): number {
    const { index, context } = this;
    const { id, parent1, parent2, linkRev, flags, rawLength } = addition;
    if (rawLength > LARGEST_FILE) throw fileTooLarge(this.name, rawLength);
    this.beginWriting(transaction);
    if (this.isLarge(rawLength)) return this.appendLarge(addition, transaction);
    const rev = index.length;
    const delta = this.options.kind === "changelog" || flags !== 0 ? undefined : this.findDelta(addition);
    const chunk = delta?.chunk ?? encodeChunk(addition.rawText(), context);
    const base = !delta ? rev : index.hasGeneralDelta ? delta.base : index.base(delta.base);
    this.store({ id, parent1, parent2, linkRev, flags, rawLength, storedLength: chunk.length, base }, chunk);
    return rev;
  }

  private store(entry: IndexEntry, chunk: Buffer): void {
    this.parts.files.append(entry, chunk);
    if (this.options.kind !== "changelog") this.context.noteUnwritten(this, chunk.length);
  }

  private findDelta({ parent1, parent2, rawLength, offered, rawText }: Addition) {
    return chooseDelta(this.index, this.chains, this.context, {
      textLength: rawLength,
      parent1,
      parent2,
      offeredBase: offered?.base,
      chunkAgainst: (base) => {
        if (base === offered?.base) return encodeChunk(offered.delta, this.context);
        if (this.isLarge(this.rawLength(base))) return undefined;
        return encodeChunk(this.makeDelta(this.uncheckedText(base), rawText()), this.context);
      },
    });
  }

  /** Holds nothing whole but the text. A delta is judged before it is compressed, so that happens only once. */
  private appendLarge(addition: Addition, transaction: Transaction | undefined): number {
    const { index, context } = this;
    const { files, texts } = this.parts;
    const { id, parent1, parent2, linkRev, flags, rawLength, offered } = addition;
    const parts = partsOf(addition.raw ?? addition.rawText());
    let comparisons = 0;
    const chunkAgainst = (base: number) => {
      const isOffered = base === offered?.base;
      if (flags !== 0 || (!isOffered && comparisons++ >= MOST_LARGE_COMPARISONS)) return undefined;
      const delta = isOffered ? inPieces([offered.delta]) : makeLargeDelta(texts.pieces(base), parts);
      return delta.length <= rawLength / 2 ? delta : undefined;
    };
    const request = { textLength: rawLength, parent1, parent2, offeredBase: offered?.base, chunkAgainst };
    const delta = chooseDelta(index, this.chains, context, request);
    const rev = index.length;
    const base = !delta ? rev : index.hasGeneralDelta ? delta.base : index.base(delta.base);
    const entry = { id, parent1, parent2, linkRev, flags, rawLength, base };
    const chunk = encodeLargeChunk(delta?.chunk ?? inPieces(parts), context);
    context.hasFlushed = true;
    if (transaction && !context.detached) files.appendInPieces(entry, chunk, transaction);
    else {
      const whole = collect(chunk);
      files.append({ ...entry, storedLength: whole.length }, whole);
    }
    context.noteUnwritten(this, 0);
    return rev;
  }
}
