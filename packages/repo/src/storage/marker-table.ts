// Finds markers in the bytes of an obsstore of format 1, and decodes only those that are asked for. A repository that
// a team has worked in for years has hundreds of thousands, of which a command needs a handful.
import type { NodeId } from "@amalgam/base/node-id";
import { damaged, decodeFormat1, FORMAT_1_HEADER, type Marker, PARENTS_UNRECORDED } from "./markers.ts";

const ID_SIZE = 20;
const SMALLEST = FORMAT_1_HEADER + ID_SIZE;
const [SUCCESSOR_COUNT, PARENT_COUNT] = [16, 17];

export type MarkerRole = "predecessor" | "successor" | "parent";

/** A hash table from the first bytes of an id to the places where such ids stand. Entries count from 1. */
interface Chains {
  readonly shift: number;
  readonly heads: Int32Array;
  readonly earlier: Int32Array;
  readonly idAt: Int32Array;
  readonly markerAt: Int32Array;
}

export class MarkerTable {
  private readonly view: DataView;
  private readonly starts: Int32Array;
  private readonly chains: Partial<Record<MarkerRole, Chains>> = {};
  private readonly decoded = new Map<number, Marker>();

  constructor(private readonly data: Buffer) {
    const view = new DataView(data.buffer, data.byteOffset, data.length);
    const starts = new Int32Array(Math.ceil(data.length / SMALLEST));
    const end = data.length;
    let count = 0;
    for (let at = 1; at < end; count++) {
      const size = at + SMALLEST <= end ? view.getUint32(at) : 0;
      if (size < SMALLEST || at + size > end) throw damaged();
      starts[count] = at;
      at += size;
    }
    this.view = view;
    this.starts = starts.subarray(0, count);
  }

  get length(): number {
    return this.starts.length;
  }

  all(): Marker[] {
    return Array.from(this.starts, (start) => this.markerAt(start));
  }

  /** In the order in which they are stored. */
  find(role: MarkerRole, id: NodeId): Marker[] {
    return this.startsOf(role, id).map((start) => this.markerAt(start));
  }

  has(role: MarkerRole, id: NodeId): boolean {
    return this.startsOf(role, id).length > 0;
  }

  private startsOf(role: MarkerRole, id: NodeId): number[] {
    const found: number[] = [];
    if (this.length === 0) return found;
    this.chains[role] ??= this.index(role);
    const { shift, heads, earlier, idAt, markerAt } = this.chains[role];
    const word = Number.parseInt(id.slice(0, 8), 16);
    for (let entry = heads[word >>> shift]; entry > 0; entry = earlier[entry]) {
      const at = idAt[entry];
      if (this.view.getUint32(at) === word && this.data.toString("hex", at, at + ID_SIZE) === id)
        found.push(markerAt[entry]);
    }
    return found.reverse();
  }

  private markerAt(start: number): Marker {
    const marker = this.decoded.get(start) ?? decodeFormat1(this.data, start)[0];
    this.decoded.set(start, marker);
    return marker;
  }

  private index(role: MarkerRole): Chains {
    const { data, view, starts } = this;
    const shift = Math.clz32(starts.length);
    const heads = new Int32Array(2 ** (32 - shift));
    // Memory that is never written costs nothing, so there is room for as many ids as the file could hold.
    const [earlier, idAt, markerAt] = [0, 1, 2].map(
      () => new Int32Array(Math.ceil(data.length / ID_SIZE) + 1),
    );
    const [isPredecessor, isSuccessor] = [role === "predecessor", role === "successor"];
    let entry = 0;
    for (let index = 0; index < starts.length; index++) {
      const start = starts[index];
      const successors = data[start + SUCCESSOR_COUNT];
      const count = isPredecessor
        ? 1
        : isSuccessor
          ? successors
          : data[start + PARENT_COUNT] % PARENTS_UNRECORDED;
      let at = start + FORMAT_1_HEADER + (isPredecessor ? 0 : isSuccessor ? 1 : 1 + successors) * ID_SIZE;
      if (at + count * ID_SIZE > data.length) throw damaged();
      for (let left = count; left > 0; left--, at += ID_SIZE) {
        const bucket = view.getUint32(at) >>> shift;
        earlier[++entry] = heads[bucket];
        heads[bucket] = entry;
        idAt[entry] = at;
        markerAt[entry] = start;
      }
    }
    return { shift, heads, earlier, idAt, markerAt };
  }
}
