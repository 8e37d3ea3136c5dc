// The library's own wrapper has one stream for the whole process, and copies its output a byte at a time.
// This uses the WebAssembly bindings beneath it, which is why its version is pinned.
import { type Chunks, regroup } from "./chunks.ts";

interface Encoder {
  setCompressionLevel(level: number): void;
  compressChunk(output: number, room: number, input: number, length: number): number;
  compressEnd(output: number, room: number): number;
  delete(): void;
}

interface Allocation {
  readonly ptr: number;
  readonly size: number;
}

interface Bindings {
  readonly _zstdClass: {
    new (): Encoder;
    isError(result: number): number;
    getErrorName(result: number): string;
  };
  readonly _mainModule: {
    malloc(size: number): Allocation;
    free(allocation: Allocation): void;
    heapView(allocation: Allocation): Uint8Array;
  };
}

const STEP = 128 * 1024;

function* compress({ _zstdClass: zstd, _mainModule: heap }: Bindings, level: number, chunks: Chunks): Chunks {
  const encoder = new zstd();
  const [input, output] = [heap.malloc(STEP), heap.malloc(3 * STEP)];
  const take = (size: number) => {
    if (zstd.isError(size)) throw new Error(`zstd failed: ${zstd.getErrorName(size)}`);
    return Buffer.from(heap.heapView({ ptr: output.ptr, size }));
  };
  try {
    encoder.setCompressionLevel(level);
    for (const chunk of regroup(chunks, STEP)) {
      heap.heapView(input).set(chunk);
      yield take(encoder.compressChunk(output.ptr, output.size, input.ptr, chunk.length));
    }
    yield take(encoder.compressEnd(output.ptr, output.size));
  } finally {
    encoder.delete();
    heap.free(input);
    heap.free(output);
  }
}

export async function loadZstdCompressor(level = 3): Promise<(chunks: Chunks) => Chunks> {
  const { Zstd }: typeof import("@hpcc-js/wasm-zstd") = require("@hpcc-js/wasm-zstd");
  const bindings = (await Zstd.load()) as unknown as Bindings;
  return (chunks) => compress(bindings, level, chunks);
}
