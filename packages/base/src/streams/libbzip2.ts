// libbzip2, compiled to WebAssembly. Its JavaScript wrapper loads asynchronously, and backups are written
// from synchronous code, so the module is instantiated here.
import { readAsset } from "../platform/assets.ts";

interface Library {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  emscripten_stack_init(): void;
  __wasm_call_ctors(): void;
  malloc(size: number): number;
  free(pointer: number): void;
  BZ2_bzBuffToBuffCompress(...args: number[]): number;
  BZ2_bzBuffToBuffDecompress(...args: number[]): number;
}

declare const WebAssembly: {
  Module: new (code: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Library };
};

const OUTPUT_FULL = -8;
const PAGE_SIZE = 65536;

function instantiate(): Library {
  const code = readAsset(require.resolve("bzip2-wasm/bzip2-1.0.8/bzip2.wasm"));
  const fail = () => {
    throw new Error("libbzip2 failed");
  };
  const { exports: library }: { exports: Library } = new WebAssembly.Instance(new WebAssembly.Module(code), {
    wasi_snapshot_preview1: { fd_close: fail, fd_write: fail, fd_seek: fail },
    env: {
      exit: fail,
      emscripten_memcpy_big(target: number, source: number, length: number) {
        new Uint8Array(library.memory.buffer).copyWithin(target, source, source + length);
      },
      emscripten_resize_heap(size: number) {
        library.memory.grow(Math.ceil((size - library.memory.buffer.byteLength) / PAGE_SIZE));
        return 1;
      },
    },
  });
  library.emscripten_stack_init();
  library.__wasm_call_ctors();
  return library;
}

/** Compresses and decompresses whole bzip2 files in memory. */
export class Libbzip2 {
  private readonly library = instantiate();

  /** @param level The block size, in units of 100,000 bytes. */
  compress(input: Buffer, level: number): Buffer {
    const room = Math.ceil(input.length * 1.01) + 600;
    const result = this.call(this.library.BZ2_bzBuffToBuffCompress, input, room, [level, 0, 30]);
    if (typeof result === "number") throw new Error(`libbzip2 failed with ${result}`);
    return result;
  }

  /** The contents of a file of one block, which are 46 MB at most, or undefined if it is damaged. */
  decompress(input: Buffer): Buffer | undefined {
    for (let room = 1 << 20; room <= 1 << 26; room *= 4) {
      const result = this.call(this.library.BZ2_bzBuffToBuffDecompress, input, room, [0, 0]);
      if (result !== OUTPUT_FULL) return typeof result === "number" ? undefined : result;
    }
    return undefined;
  }

  /** Gives the output, or the library's error code. */
  private call(routine: (...args: number[]) => number, input: Buffer, room: number, settings: number[]) {
    const { library } = this;
    // Growing replaces the buffer, so no view outlives a call into the library.
    const memory = () => Buffer.from(library.memory.buffer);
    const lengthAt = library.malloc(4 + input.length + room);
    const inputAt = lengthAt + 4;
    const outputAt = inputAt + input.length;
    try {
      memory().writeUInt32LE(room, lengthAt);
      memory().set(input, inputAt);
      const status = routine(outputAt, lengthAt, inputAt, input.length, ...settings);
      if (status !== 0) return status;
      return Buffer.from(memory().subarray(outputAt, outputAt + memory().readUInt32LE(lengthAt)));
    } finally {
      library.free(lengthAt);
    }
  }
}
