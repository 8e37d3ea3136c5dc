// The WebAssembly of @bokuweb/zstd-wasm, without its loader, which is asynchronous. The one-letter names are
// those of the pinned release.
import { readAsset } from "../platform/assets.ts";

interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: Record<string, unknown> };
};

/** Takes a context, the output and its capacity, the input and its length, a dictionary and a level. */
type Transform = (...values: number[]) => number;

const PAGE_SIZE = 65536;
const ERROR_OUTPUT_TOO_SMALL = -70;
const SIZE_UNKNOWN = -1;
/** Memory never shrinks, so work above this size gets an instance that is then thrown away. */
const SHARED_INSTANCE_LIMIT = 4 << 20;

class Instance {
  private readonly memory: Memory;
  private readonly exports: Record<string, Transform>;
  private heap: Buffer;
  private compressor = 0;
  private decompressor = 0;
  private scratch = 0;
  private scratchSize = 0;

  constructor(module: object) {
    const fail = () => {
      throw new Error("zstd stopped unexpectedly");
    };
    const imports = { a: fail, b: fail, c: fail, d: fail, e: (size: number) => this.growTo(size >>> 0) };
    const { exports } = new WebAssembly.Instance(module, { a: imports });
    this.memory = exports.f as Memory;
    this.exports = exports as Record<string, Transform>;
    this.heap = Buffer.from(this.memory.buffer);
    const { g: runConstructors } = this.exports;
    runConstructors();
  }

  compress(bytes: Buffer, level: number): Buffer {
    const { j: createContext, l: compress } = this.exports;
    this.compressor ||= createContext();
    const capacity = bytes.length + (bytes.length >> 7) + 128;
    const output = this.load(bytes, capacity);
    return this.take(
      output,
      compress(this.compressor, output, capacity, this.scratch, bytes.length, 0, 0, level),
    );
  }

  /** Undefined if the result is longer than `capacity`. */
  decompress(bytes: Buffer, capacity: number): Buffer | undefined {
    const { n: createContext, q: decompress } = this.exports;
    this.decompressor ||= createContext();
    const output = this.load(bytes, capacity);
    const length = decompress(this.decompressor, output, capacity, this.scratch, bytes.length, 0, 0);
    return length === ERROR_OUTPUT_TOO_SMALL ? undefined : this.take(output, length);
  }

  /** Copies the input in, and gives the address of room for the output. */
  private load(bytes: Buffer, capacity: number): number {
    const size = bytes.length + capacity;
    if (size > this.scratchSize) {
      const { s: allocate, t: free } = this.exports;
      free(this.scratch);
      this.scratchSize = 0;
      this.scratch = allocate(size + PAGE_SIZE);
      if (this.scratch === 0) throw new Error("zstd is out of memory");
      this.scratchSize = size + PAGE_SIZE;
    }
    this.heap.set(bytes, this.scratch);
    return this.scratch + bytes.length;
  }

  private take(address: number, length: number): Buffer {
    if (length < 0) throw new Error(`zstd error ${-length}`);
    const result = Buffer.allocUnsafe(length);
    result.set(new Uint8Array(this.heap.buffer, address, length));
    return result;
  }

  private growTo(size: number): boolean {
    try {
      this.memory.grow(Math.ceil((size - this.heap.length) / PAGE_SIZE));
    } catch {
      return false;
    }
    this.heap = Buffer.from(this.memory.buffer);
    return true;
  }
}

/** The length of a frame's contents, from its header (RFC 8878, section 3.1.1.1). */
function contentSize(frame: Buffer): number {
  const descriptor = frame[4];
  const singleSegment = (descriptor & 0x20) !== 0;
  const at = (singleSegment ? 5 : 6) + [0, 1, 2, 4][descriptor & 3];
  switch (descriptor >> 6) {
    case 0:
      return singleSegment ? frame[at] : SIZE_UNKNOWN;
    case 1:
      return frame.readUInt16LE(at) + 256;
    case 2:
      return frame.readUInt32LE(at);
    default:
      return Number(frame.readBigUInt64LE(at));
  }
}

export class WasmZstd {
  private shared: Instance | undefined;

  constructor(private readonly module: object) {
    this.shared = new Instance(module);
  }

  compress(bytes: Buffer, level: number): Buffer {
    return this.withInstance(bytes.length, (instance) => instance.compress(bytes, level));
  }

  /** Undefined if the result is longer than `limit`. */
  decompress(bytes: Buffer, sizeHint: number, limit: number): Buffer | undefined {
    const declared = contentSize(bytes);
    const first = Math.max(declared === SIZE_UNKNOWN ? sizeHint : declared, 64);
    for (let capacity = first; capacity <= limit; capacity *= 2) {
      const result = this.withInstance(capacity, (instance) => instance.decompress(bytes, capacity));
      if (result) return result;
    }
    return undefined;
  }

  /** An instance whose call is cut short, as a server's time limit may do, is never used again. */
  private withInstance<Result>(size: number, use: (instance: Instance) => Result): Result {
    if (size > SHARED_INSTANCE_LIMIT) return use(new Instance(this.module));
    const instance = this.shared ?? new Instance(this.module);
    this.shared = undefined;
    const result = use(instance);
    this.shared = instance;
    return result;
  }
}

/** Loaded code, like a module: it keeps nothing from one call to the next. */
let loaded: WasmZstd | undefined;

export function loadWasmZstd(): WasmZstd {
  loaded ??= new WasmZstd(
    new WebAssembly.Module(
      readAsset(require.resolve("../../node_modules/@bokuweb/zstd-wasm/dist/common/zstd.wasm")),
    ),
  );
  return loaded;
}
