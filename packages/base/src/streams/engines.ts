import { compressBzip2Stream, decompressBzip2Stream } from "./bzip2.ts";
import type { Chunks } from "./chunks.ts";
import { deflateStream, inflateStream } from "./zlib.ts";
import { decompressZstdStream } from "./zstd.ts";
import { loadZstdCompressor } from "./zstd-encoder.ts";

export type Engine = "none" | "zlib" | "bzip2" | "zstd";

export interface Compressor {
  readonly engine: Engine;
  compress(chunks: Chunks): Chunks;
}

export function isEngine(name: string): name is Engine {
  return name === "none" || name === "zlib" || name === "bzip2" || name === "zstd";
}

export function compressor(engine: Exclude<Engine, "zstd">, level?: number): Compressor {
  if (engine === "none") return { engine, compress: (chunks) => chunks };
  const compress = engine === "zlib" ? deflateStream : compressBzip2Stream;
  return { engine, compress: (chunks) => compress(chunks, level) };
}

export async function loadCompressor(engine: Engine, level?: number): Promise<Compressor> {
  return engine === "zstd"
    ? { engine, compress: await loadZstdCompressor(level) }
    : compressor(engine, level);
}

export function decompress(engine: Engine, chunks: Chunks): Chunks {
  if (engine === "none") return chunks;
  if (engine === "zlib") return inflateStream(chunks);
  return engine === "bzip2" ? decompressBzip2Stream(chunks) : decompressZstdStream(chunks);
}
