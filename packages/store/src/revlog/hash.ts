import type { NodeId } from "@amalgam/base/node-id";

const ID_BYTES = 20;
const SHORT_TEXT = 16384;

/** A revision's id is the SHA-1 of its parents' ids, the lower one first, and its text. */
export class RevisionHasher {
  private crypto: typeof import("node:crypto") | undefined;
  private readonly scratch = Buffer.allocUnsafeSlow(2 * ID_BYTES + SHORT_TEXT);

  hash(text: Buffer, parent1: NodeId, parent2: NodeId): NodeId {
    const { scratch } = this;
    scratch.write(parent1 < parent2 ? parent1 + parent2 : parent2 + parent1, "hex");
    const crypto: typeof import("node:crypto") = this.crypto ?? require("node:crypto");
    this.crypto = crypto;
    if (text.length > SHORT_TEXT) {
      return crypto
        .createHash("sha1")
        .update(scratch.subarray(0, 2 * ID_BYTES))
        .update(text)
        .digest("hex");
    }
    scratch.set(text, 2 * ID_BYTES);
    return crypto.hash("sha1", new Uint8Array(scratch.buffer, 0, 2 * ID_BYTES + text.length), "hex");
  }
}
