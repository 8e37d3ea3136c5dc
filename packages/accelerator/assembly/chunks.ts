// A stored chunk says by its first byte what it is: `x` zlib, `(` zstd, `u` plain bytes after the `u`, and
// NUL plain bytes from the NUL on.

import { copyLoosely, need, needRoom } from "./bytes/memory";
import { inflate } from "./inflate";
import { decodeFrame } from "./zstd/frame";

/** Gives the end of what it wrote. */
export function decodeChunk(source: usize, end: usize, target: usize): usize {
  if (source === end) return target;
  const kind = load<u8>(source);
  if (kind === 0x28) return decodeFrame(source, end, target);
  if (kind === 0x78) return inflate(source, end, target);
  need(kind === 0 || kind === 0x75);
  const start = kind === 0 ? source : source + 1;
  needRoom(target, end - start);
  copyLoosely(target, start, end - start);
  return target + end - start;
}
