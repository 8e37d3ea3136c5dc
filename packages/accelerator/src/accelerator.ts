// Most commands end before V8 has optimised their JavaScript, whereas WebAssembly is fast from its first call.
// Each method here has a twin in JavaScript, and gives undefined for input that is too large or is damaged.
import { isAscii } from "node:buffer";
import { HgError } from "@amalgam/base/errors";
import type { ModulePolicy } from "@amalgam/base/module-policy";
import { type Instance, isTrap, loadInstance } from "./instance.ts";

/** Stored chunks that lie in one stretch of a file: for each, where it starts and ends in `bytes`. */
export interface ChunkSpan {
  readonly bytes: Buffer;
  readonly bounds: readonly number[];
}

export interface TextComparison {
  /** The offset of each line, and last the length of the text. */
  readonly leftStarts: Int32Array;
  readonly rightStarts: Int32Array;
  /** Four numbers for each matching block: its start and end on the left, and then on the right. */
  readonly blocks: Int32Array;
}

/** Consecutive revisions of a revlog that has a data file. */
export interface RevisionRun {
  readonly first: number;
  readonly count: number;
  /** The index's entries up to the last revision. They start earlier, to take in most parents. */
  readonly entries: Buffer;
  readonly chunks: Buffer;
}

export interface WholeTexts {
  /** One after another: a string if all are ASCII. */
  readonly texts: Buffer | string;
  /** Where each text starts and ends. The start is -1 for one that could not be read and checked. */
  readonly bounds: Int32Array;
}

/** A third of the full memory, which leaves room to work in. */
const LARGEST_INPUT = 10 << 20;
/** The routines read and write a little past the ends of their data. */
const GAP = 128;
const INDEX_ENTRY_SIZE = 64;

export class Accelerator {
  /** The first address that the call being prepared does not use. */
  private free = 0;

  constructor(private readonly instance: Instance) {}

  /** In hexadecimal. */
  sha1(parts: readonly Uint8Array[]): string | undefined {
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    return this.attempt(length, () => {
      const { bytes, routines, workspaceStart } = this.instance;
      for (const part of parts) {
        bytes.set(part, this.free);
        this.free += part.length;
      }
      const digest = routines.sha1(workspaceStart, length);
      return bytes.toString("hex", digest, digest + 20);
    });
  }

  /** The contents of a revlog's chunk. */
  decodeChunk(chunk: Buffer): Buffer | undefined {
    return this.attempt(chunk.length, () => {
      const source = this.put(chunk);
      const end = this.instance.routines.decodeChunk(source, source + chunk.length, this.free);
      return this.takeBytes(this.free, end);
    });
  }

  /**
   * The text of `length` bytes that a chain of stored chunks makes. Without a `base`, the first is a whole text.
   */
  buildText(base: Buffer | undefined, spans: readonly ChunkSpan[], length: number): Buffer | undefined {
    return this.attempt(Math.max(length, sizeOfChain(base, spans)), () => {
      const { table, count } = this.putChain(base, spans);
      const text = this.instance.routines.buildText(table, count, base ? 1 : 0, length, this.free);
      return this.takeBytes(text, text + length);
    });
  }

  readWholeTexts({ first, count, entries, chunks }: RevisionRun): WholeTexts | undefined {
    return this.attempt(entries.length + chunks.length, () => {
      const { readWholeTexts } = this.instance.routines;
      const lowest = first + count - entries.length / INDEX_ENTRY_SIZE;
      const [entriesAt, chunksAt, bounds] = [this.put(entries), this.put(chunks), this.reserve(8 * count)];
      const end = readWholeTexts(entriesAt, lowest, first, count, chunksAt, chunks.length, bounds, this.free);
      const all = this.instance.bytes.subarray(this.free, end);
      const texts = isAscii(all) ? all.toString("latin1") : Buffer.from(all);
      return { texts, bounds: this.takeNumbers(bounds, bounds + 8 * count) };
    });
  }

  compareTexts(left: Buffer, right: Buffer): TextComparison | undefined {
    return this.attempt(left.length + right.length, () => {
      const { compareTexts } = this.instance.routines;
      const end = compareTexts(this.put(left), left.length, this.put(right), right.length, this.free);
      const numbers = this.takeNumbers(this.free, end);
      const rightAt = 2 + numbers[0] + 1;
      const blocksAt = rightAt + numbers[1] + 1;
      return {
        leftStarts: numbers.subarray(2, rightAt),
        rightStarts: numbers.subarray(rightAt, blocksAt),
        blocks: numbers.subarray(blocksAt),
      };
    });
  }

  /**
   * Applies stored deltas to `base` one by one, and compares each version with the one before. Gives two numbers
   * for each line of the last: the version that made it, where the base is 0, and its index there.
   */
  traceLines(base: Buffer, spans: readonly ChunkSpan[], longestText: number): Int32Array | undefined {
    // Its tables have room for as many lines as there are bytes.
    return this.attempt(Math.max(30 * longestText, sizeOfChain(base, spans)), () => {
      const { routines, numbers } = this.instance;
      const { table, count } = this.putChain(base, spans);
      const result = routines.traceLines(table, count, longestText, this.free);
      return this.takeNumbers(result + 4, result + 4 + 8 * numbers[result >> 2]);
    });
  }

  private attempt<Result>(size: number, call: () => Result): Result | undefined {
    if (!(size >= 0 && size <= LARGEST_INPUT)) return undefined;
    const { instance } = this;
    if (3 * size > instance.bytes.length) instance.grow();
    do {
      this.free = instance.workspaceStart;
      try {
        return call();
      } catch (error) {
        if (!isTrap(error)) throw error;
      }
    } while (instance.grow());
    return undefined;
  }

  private reserve(length: number): number {
    const address = this.free;
    this.free = (address + length + GAP) & ~15;
    return address;
  }

  private put(bytes: Uint8Array): number {
    const address = this.reserve(bytes.length);
    this.instance.bytes.set(bytes, address);
    return address;
  }

  /** The table has two addresses for each chunk. */
  private putChain(base: Buffer | undefined, spans: readonly ChunkSpan[]): { table: number; count: number } {
    const { numbers } = this.instance;
    const all = base ? [{ bytes: base, bounds: [0, base.length] }, ...spans] : spans;
    const table = this.reserve(all.reduce((size, { bounds }) => size + 4 * bounds.length, 0));
    let at = table >> 2;
    for (const { bytes, bounds } of all) {
      const address = this.put(bytes);
      for (let index = 0; index < bounds.length; index++) numbers[at++] = address + bounds[index];
    }
    return { table, count: (at - (table >> 2)) / 2 };
  }

  private takeBytes(start: number, end: number): Buffer {
    const taken = Buffer.allocUnsafe(end - start);
    taken.set(new Uint8Array(this.instance.bytes.buffer, start, end - start));
    return taken;
  }

  /** Through the pool of buffers, which is far cheaper than a typed array of its own. */
  private takeNumbers(start: number, end: number): Int32Array {
    const taken = this.takeBytes(start, end);
    return new Int32Array(taken.buffer, taken.byteOffset, taken.length >> 2);
  }
}

function sizeOfChain(base: Buffer | undefined, spans: readonly ChunkSpan[]): number {
  return spans.reduce(
    (size, { bytes, bounds }) => size + bytes.length + 4 * bounds.length + GAP,
    base?.length ?? 0,
  );
}

/** Undefined where the policy forbids WebAssembly, or allows doing without it and it does not load. */
export function loadAccelerator(policy: ModulePolicy): Accelerator | undefined {
  if (policy === "pure") return undefined;
  try {
    return new Accelerator(loadInstance());
  } catch (cause) {
    if (policy === "allow") return undefined;
    throw new HgError("abort", `cannot load the WebAssembly accelerator: ${(cause as Error).message}`, {
      hint: "set HGMODULEPOLICY to allow or pure",
      cause,
    });
  }
}
