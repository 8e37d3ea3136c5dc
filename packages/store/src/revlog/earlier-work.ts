// What earlier commands of a resident process have decoded. Each result is used again only for the same hash or
// the same stored bytes, so none can be out of date, whatever another program has done.
import { BoundedCache } from "@amalgam/base/bounded-cache";
import type { NodeId } from "@amalgam/base/node-id";
import type { Retained } from "@amalgam/base/retained";

const MOST_TEXT_BYTES = 72 << 20;
const MOST_DERIVED_BYTES = 40 << 20;
const LONGEST_TEXT = 8 << 20;
const OVERHEAD = 400;

/** With memory of its own: a part of a buffer would keep the whole, which may be used again. */
function copyOf(bytes: Buffer): Buffer {
  const copy = Buffer.allocUnsafeSlow(bytes.length);
  copy.set(bytes);
  return copy;
}

export class EarlierWork {
  private readonly texts = new BoundedCache<NodeId, { stamp: string; text: Buffer }>(MOST_TEXT_BYTES);
  private readonly derived = new BoundedCache<string, { inputs: Buffer[]; result: unknown }>(
    MOST_DERIVED_BYTES,
  );

  constructor(private readonly retained: Retained) {}

  /** @param stamp Of the revlog's files. The hash alone vouches for the text, but damage to them must still show. */
  knownText(id: NodeId, stamp: () => string): Buffer | undefined {
    const known = this.texts.get(id);
    if (!known || known.stamp !== stamp()) return undefined;
    // An extension that wrote to it would spoil later commands too.
    return this.retained.isExposed ? Buffer.from(known.text) : known.text;
  }

  text(id: NodeId, stamp: string, read: () => Buffer): Buffer {
    const known = this.knownText(id, () => stamp);
    if (known) return known;
    const text = read();
    if (text.length <= LONGEST_TEXT)
      this.texts.set(id, { stamp, text: copyOf(text) }, text.length + OVERHEAD);
    return text;
  }

  /** For work that depends on nothing but `key` and the bytes of `inputs`. Its result must never be changed. */
  derive<Result>(
    key: string,
    inputs: readonly Buffer[],
    work: () => Result | undefined,
    sizeOf: (result: Result) => number,
  ): Result | undefined {
    const known = this.derived.get(key);
    if (known?.inputs.length === inputs.length && inputs.every((bytes, at) => bytes.equals(known.inputs[at])))
      return known.result as Result;
    const result = work();
    if (result === undefined) return result;
    const weight = inputs.reduce((sum, { length }) => sum + length + OVERHEAD, sizeOf(result));
    if (weight <= LONGEST_TEXT) this.derived.set(key, { inputs: inputs.map(copyOf), result }, weight);
    return result;
  }
}
