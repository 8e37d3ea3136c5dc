import { asBuffer } from "../bytes.ts";
import { HgError } from "../errors.ts";
import { type Chunks, regroup } from "./chunks.ts";

/** Deflate expands about a thousandfold at most, so this bounds what one step can produce. */
const INFLATE_STEP = 16 * 1024;

export function* deflateStream(chunks: Chunks, level = -1): Chunks {
  const { Deflate }: typeof import("pako") = require("pako");
  const deflate = new Deflate({ level, chunkSize: 65536, legacyHash: true });
  const output: Buffer[] = [];
  deflate.onData = (piece) => output.push(asBuffer(piece));
  for (const chunk of regroup(chunks)) {
    deflate.push(chunk, false);
    yield* output.splice(0);
  }
  deflate.push(new Uint8Array(0), true);
  yield* output;
}

export function* inflateStream(chunks: Chunks): Chunks {
  const { Inflate, Z_SYNC_FLUSH }: typeof import("pako") = require("pako");
  const inflate = new Inflate({ windowBits: 15, chunkSize: 65536 });
  const output: Buffer[] = [];
  inflate.onData = (piece) => output.push(asBuffer(piece));
  for (const chunk of regroup(chunks, INFLATE_STEP)) {
    inflate.push(chunk, Z_SYNC_FLUSH);
    if (inflate.err) throw new HgError("abort", `damaged zlib stream: ${inflate.msg}`);
    yield* output.splice(0);
    if (inflate.ended) return;
  }
  throw new HgError("abort", "zlib stream ended unexpectedly");
}
