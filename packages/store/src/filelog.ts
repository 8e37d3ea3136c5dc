// A file revision is the file's contents, after an optional block of `key: value` lines between two marks
// `\1\n`. Contents that themselves start with the mark get an empty block.

import { EMPTY_BYTES, toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_REV } from "@amalgam/base/node-id";
import { LARGE_FILE } from "@amalgam/base/size-limits";
import { regroup } from "@amalgam/base/streams/chunks";
import type { RevlogContext } from "./revlog/context.ts";
import { FLAG_CENSORED } from "./revlog/flags.ts";
import { lengthOf, type Text } from "./revlog/hash.ts";
import { type Ancestry, Revlog } from "./revlog/revlog.ts";
import type { Transaction } from "./transaction/transaction.ts";

export interface CopySource {
  readonly path: string;
  /** The revision in the source's filelog. */
  readonly id: NodeId;
}

const MARK = "\x01\n";

function hasMark(text: Buffer): boolean {
  return text[0] === 1 && text[1] === 0x0a;
}

/** Where the contents start. */
function metadataLength(text: Buffer): number {
  if (!hasMark(text)) return 0;
  const end = text.indexOf(MARK, MARK.length);
  if (end < 0) throw new HgError("storage", "file revision has unterminated metadata");
  return end + MARK.length;
}

export function contentsIn(text: Buffer): Buffer {
  return hasMark(text) ? text.subarray(metadataLength(text)) : text;
}

function parseFileMetadata(text: Buffer): Map<string, string> {
  const metadata = new Map<string, string>();
  const length = metadataLength(text);
  if (length === 0) return metadata;
  for (const line of toText(text, MARK.length, length - MARK.length).split("\n")) {
    const separator = line.indexOf(": ");
    if (separator >= 0) metadata.set(line.slice(0, separator), line.slice(separator + 2));
  }
  return metadata;
}

/** The text that is stored and hashed for these contents. */
function packFileText(contents: Buffer, copySource?: CopySource): Text {
  if (!copySource && !hasMark(contents)) return contents;
  const lines = copySource ? `copy: ${copySource.path}\ncopyrev: ${copySource.id}\n` : "";
  const parts = [toBytes(MARK + lines + MARK), contents];
  return contents.length < LARGE_FILE ? Buffer.concat(parts) : parts;
}

function isTombstone(text: Buffer): boolean {
  return hasMark(text) && text.includes(MARK, MARK.length) && parseFileMetadata(text).has("censored");
}

/** The history of one file. `read` gives the stored text; `contents` gives the file. */
export class Filelog extends Revlog {
  constructor(
    context: RevlogContext,
    readonly path: string,
    memory?: Buffer,
  ) {
    super(context, `data/${path}`, { kind: "file", isTombstone, memory });
  }

  contents(rev: number): Buffer {
    if (this.context.settings.ignoresCensored && this.isCensored(rev)) return EMPTY_BYTES;
    return contentsIn(this.read(rev));
  }

  /** A quick test that never fails for a revision that `read` has just given. */
  mayBeCopy(rev: number): boolean {
    return (
      this.parent1(rev) === NULL_REV &&
      (this.flags(rev) !== 0 || hasMark(this.largeMetadata(rev) ?? this.uncheckedText(rev)))
    );
  }

  /** What this revision was copied or renamed from. Only one without a first parent can be a copy. */
  copySource(rev: number): CopySource | undefined {
    if (rev === NULL_REV || this.parent1(rev) !== NULL_REV || this.isCensored(rev)) return undefined;
    const summary = this.summary(rev);
    if (summary) return summary.copySource;
    const metadata = parseFileMetadata(this.largeMetadata(rev) ?? this.read(rev));
    const [path, id] = [metadata.get("copy"), metadata.get("copyrev")];
    return path === undefined || id === undefined ? undefined : { path, id };
  }

  /**
   * The length of the contents, from the index unless it may be a copy. Like Mercurial's, it is 4 too many
   * for later revisions whose contents start with the metadata mark.
   */
  size(rev: number): number {
    if (this.isCensored(rev)) return 0;
    const isPlain = this.parent1(rev) !== NULL_REV && this.flags(rev) === 0;
    if (isPlain) return this.rawLength(rev);
    const metadata = this.largeMetadata(rev);
    if (metadata) return this.rawLength(rev) - metadata.length;
    return this.summary(rev)?.size ?? this.contents(rev).length;
  }

  /** Whether a revision has exactly these contents. Most answers need only the index. */
  hasContents(rev: number, contents: Buffer): boolean {
    if (this.isCensored(rev)) return contents.length === 0;
    if (this.flags(rev) === 0) {
      const text = packFileText(contents);
      if (lengthOf(text) > this.rawLength(rev)) return false;
      if (lengthOf(text) === this.rawLength(rev) && this.matchesHash(rev, text)) return true;
      if (this.parent1(rev) !== NULL_REV) return false;
      const metadata = this.largeMetadata(rev);
      if (metadata) {
        const isSameSize = metadata.length + contents.length === this.rawLength(rev);
        return metadata.length > 0 && isSameSize && this.matchesHash(rev, [metadata, contents]);
      }
    }
    const summary = this.summary(rev);
    if (summary) return this.matchesHash(rev, packFileText(contents, summary.copySource));
    return this.contents(rev).equals(contents);
  }

  /**
   * Whether committing a revision's contents on just this parent is sure to give that revision again. It tells
   * from the index, and says no where that is not enough.
   */
  isChangeOf(id: NodeId, parentId: NodeId): boolean {
    const [rev, parent] = [this.rev(id), this.rev(parentId)];
    if (this.parent1(rev) !== parent || this.parent2(rev) !== NULL_REV || this.flags(rev) !== 0) return false;
    if (parent === NULL_REV) return !this.mayBeCopy(rev);
    return (
      this.flags(parent) === 0 && this.rawLength(rev) !== this.rawLength(parent) && !this.mayBeCopy(parent)
    );
  }

  addContents(
    revision: Ancestry & { readonly contents: Buffer; readonly copySource?: CopySource },
    transaction: Transaction,
  ): NodeId {
    const { contents, copySource } = revision;
    let flags = 0;
    for (const [flag, processor] of this.context.flagProcessors) {
      if (processor.selects?.(this.path, contents.length)) flags |= flag;
    }
    return this.add({ ...revision, flags, text: packFileText(contents, copySource) }, transaction);
  }

  /** What `Accelerator.traceLines` gives, for ascending revisions that are each stored against the one before. */
  traceLines(base: Buffer, revs: readonly number[]): Int32Array | undefined {
    const longest = revs.reduce((length, rev) => Math.max(length, this.rawLength(rev)), base.length);
    const { accelerator, earlier } = this.context;
    const spans = accelerator ? this.parts.files.spans(revs) : [];
    const trace = () => accelerator?.traceLines(base, spans, longest);
    if (!earlier) return trace();
    const key = `lines ${this.id(revs[0])} ${spans.map(({ bounds }) => bounds).join(";")}`;
    return earlier.derive(
      key,
      [base, ...spans.map(({ bytes }) => bytes)],
      trace,
      (found) => found.byteLength + key.length,
    );
  }

  isCensored(rev: number): boolean {
    return (this.flags(rev) & FLAG_CENSORED) !== 0;
  }

  /** The block before a large file's contents, without reading those. Undefined where the whole text must tell. */
  private largeMetadata(rev: number): Buffer | undefined {
    if (!this.isLarge(this.rawLength(rev)) || this.flags(rev) !== 0) return undefined;
    const [start] = regroup(this.parts.texts.pieces(rev));
    if (!start || (hasMark(start) && !start.includes(MARK, MARK.length))) return undefined;
    return start.subarray(0, metadataLength(start));
  }

  private summary(rev: number) {
    return this.context.flagProcessors.get(this.flags(rev))?.summarize?.(this.rawText(rev));
  }
}
