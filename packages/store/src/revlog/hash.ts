import type { NodeId } from "@amalgam/base/node-id";
import type { RevlogContext } from "./context.ts";
import type { RevlogIndex } from "./revlog-index.ts";

/** A text, whole or in parts. */
export type Text = Buffer | readonly Buffer[];

const ID_BYTES = 20;
const PARENTS_BYTES = 2 * ID_BYTES;
/** Up to this length, copying a text behind its parents is cheaper than hashing in two steps. */
const SHORT_TEXT = 16384;
/** How many bytes the accelerator hashes before node:crypto, which is faster, is worth loading. */
const ACCELERATOR_BUDGET = 1_500_000;

export function partsOf(text: Text): readonly Buffer[] {
  return Buffer.isBuffer(text) ? [text] : text;
}

export function lengthOf(text: Text): number {
  return Buffer.isBuffer(text) ? text.length : text.reduce((length, part) => length + part.length, 0);
}

/** A revision's id is the SHA-1 of its parents' ids, the lower one first, and its text. */
export class RevisionHasher {
  private crypto: typeof import("node:crypto") | undefined;
  private hashedBytes = 0;
  private readonly scratch = Buffer.allocUnsafeSlow(PARENTS_BYTES + SHORT_TEXT);
  private readonly parents = this.scratch.subarray(0, PARENTS_BYTES);

  constructor(private readonly context: Pick<RevlogContext, "accelerator">) {}

  /** The id of a text whose parents are in `index`. */
  hash(text: Text, index: RevlogIndex, parent1: number, parent2: number): NodeId {
    const { parents } = this;
    const isInOrder = index.compareIds(parent1, parent2) <= 0;
    index.copyId(parent1, parents, isInOrder ? 0 : ID_BYTES);
    index.copyId(parent2, parents, isInOrder ? ID_BYTES : 0);
    this.hashedBytes += PARENTS_BYTES + lengthOf(text);
    if (this.hashedBytes > ACCELERATOR_BUDGET) return this.hashNatively(text);
    return this.context.accelerator?.sha1([parents, ...partsOf(text)]) ?? this.hashNatively(text);
  }

  private hashNatively(text: Text): NodeId {
    const crypto: typeof import("node:crypto") = this.crypto ?? require("node:crypto");
    this.crypto = crypto;
    if (Buffer.isBuffer(text) && text.length <= SHORT_TEXT) {
      this.scratch.set(text, PARENTS_BYTES);
      return crypto.hash("sha1", new Uint8Array(this.scratch.buffer, 0, PARENTS_BYTES + text.length), "hex");
    }
    const hash = crypto.createHash("sha1").update(this.parents);
    for (const part of partsOf(text)) hash.update(part);
    return hash.digest("hex");
  }
}
