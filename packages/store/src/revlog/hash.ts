import type { NodeId } from "@amalgam/base/node-id";
import { sha1InScript } from "@amalgam/base/sha1-script";
import type { RevlogIndex } from "./revlog-index.ts";

const ID_BYTES = 20;
const PARENTS_BYTES = 2 * ID_BYTES;
/** Up to this length, copying a text behind its parents is cheaper than hashing in two steps. */
const SHORT_TEXT = 16384;
/** How many bytes are hashed in JavaScript before node:crypto is worth loading. */
const SCRIPT_BUDGET = 8192;

/** A revision's id is the SHA-1 of its parents' ids, the lower one first, and its text. */
export class RevisionHasher {
  private crypto: typeof import("node:crypto") | undefined;
  private hashedBytes = 0;
  private readonly scratch = Buffer.allocUnsafeSlow(PARENTS_BYTES + SHORT_TEXT);

  /** The id of a text whose parents are in `index`. */
  hash(text: Buffer, index: RevlogIndex, parent1: number, parent2: number): NodeId {
    const { scratch } = this;
    const isInOrder = index.compareIds(parent1, parent2) <= 0;
    index.copyId(parent1, scratch, isInOrder ? 0 : ID_BYTES);
    index.copyId(parent2, scratch, isInOrder ? ID_BYTES : 0);
    if (text.length > SHORT_TEXT) {
      const parents = scratch.subarray(0, PARENTS_BYTES);
      return this.native().createHash("sha1").update(parents).update(text).digest("hex");
    }
    scratch.set(text, PARENTS_BYTES);
    const input = new Uint8Array(scratch.buffer, 0, PARENTS_BYTES + text.length);
    this.hashedBytes += input.length;
    const prefersScript = !this.crypto && this.hashedBytes <= SCRIPT_BUDGET;
    return prefersScript ? sha1InScript(input) : this.native().hash("sha1", input, "hex");
  }

  private native(): typeof import("node:crypto") {
    const crypto: typeof import("node:crypto") = this.crypto ?? require("node:crypto");
    this.crypto = crypto;
    return crypto;
  }
}
