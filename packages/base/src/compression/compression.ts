// Compression of whole buffers. Streams are in `streams/`.
import { asBuffer } from "../bytes.ts";
import { HgError } from "../errors.ts";
import type { ModulePolicy } from "../module-policy.ts";
import { loadWasmZstd, type WasmZstd } from "./wasm-zstd.ts";

const ZSTD_DEFAULT_LEVEL = 3;
/** WebAssembly has 2 GiB for its input and output together. */
const WASM_SIZE_LIMIT = 2 ** 29;

/** zlib and zstd, by the implementations that a module policy permits. Each loads on first use. */
export class Compression {
  private zlib: typeof import("node:zlib") | undefined;
  private wasm: WasmZstd | "unavailable" | undefined;

  constructor(readonly policy: ModulePolicy = "allow") {}

  /** The implementations in use, for people to read. */
  describe(): { zlib: string; zstd: string } {
    return {
      zlib: this.policy === "pure" ? "pako" : "node:zlib",
      zstd: this.wasmZstd() ? "WebAssembly" : "fzstd",
    };
  }

  deflate(bytes: Buffer, level = 6): Buffer {
    if (this.policy !== "pure") return this.nativeZlib().deflateSync(bytes, { level });
    const pako: typeof import("pako") = require("pako");
    return asBuffer(pako.deflate(bytes, { level: level as 6 }));
  }

  inflate(bytes: Buffer): Buffer {
    if (this.policy !== "pure") {
      // The result is a view of a whole output chunk, which by default would be 16 KiB however little it holds.
      const chunkSize = Math.min(Math.max(bytes.length * 4, 512), 1 << 20);
      return this.nativeZlib().inflateSync(bytes, { chunkSize });
    }
    const pako: typeof import("pako") = require("pako");
    const inflated = pako.inflate(bytes);
    if (!inflated) throw new Error("unexpected end of file");
    return asBuffer(inflated);
  }

  /** One zstd frame, or undefined where only a decoder is at hand. */
  zstdCompress(bytes: Buffer, level = ZSTD_DEFAULT_LEVEL): Buffer | undefined {
    return bytes.length > WASM_SIZE_LIMIT ? undefined : this.wasmZstd()?.compress(bytes, level);
  }

  /** @param sizeHint About how long the result is, for frames that do not say. */
  zstdDecompress(bytes: Buffer, sizeHint = bytes.length * 4): Buffer {
    const decompressed = this.wasmZstd()?.decompress(bytes, sizeHint, WASM_SIZE_LIMIT);
    if (decompressed) return decompressed;
    const fzstd: typeof import("fzstd") = require("fzstd");
    return asBuffer(fzstd.decompress(bytes));
  }

  private nativeZlib(): typeof import("node:zlib") {
    const zlib: typeof import("node:zlib") = this.zlib ?? require("node:zlib");
    this.zlib = zlib;
    return zlib;
  }

  private wasmZstd(): WasmZstd | undefined {
    if (this.policy === "pure") return undefined;
    try {
      this.wasm ??= loadWasmZstd();
    } catch (cause) {
      if (this.policy === "accelerated") {
        throw new HgError("abort", `cannot load the WebAssembly zstd: ${(cause as Error).message}`, {
          hint: "set HGMODULEPOLICY to allow or pure",
          cause,
        });
      }
      this.wasm = "unavailable";
    }
    return this.wasm === "unavailable" ? undefined : this.wasm;
  }
}
