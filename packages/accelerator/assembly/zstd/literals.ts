// A block's literals section (RFC 8878, section 3.1.1.3.1).

import { bitsAt } from "../bytes/bits";
import { need } from "../bytes/memory";
import { decodeFourStreams, decodeStream, readCode } from "./huffman";

const RAW = 0;
const REPEATED = 1;
const COMPRESSED = 2;
const LARGEST_BLOCK: usize = 128 << 10;

const decoded = memory.data((LARGEST_BLOCK as i32) + 16, 16);

/** Where the literals are, after `readLiterals`. */
export let literalsStart: usize = 0;
export let literalsEnd: usize = 0;

/** Gives the address after the section. */
export function readLiterals(source: usize): usize {
  const header = (source << 3) as i32;
  const kind = bitsAt(header, 2) as i32;
  const format = bitsAt(header + 2, 2) as i32;
  if (kind < COMPRESSED) {
    const headerSize = format & 1 ? 2 + (format >> 1) : 1;
    const length = (format & 1 ? bitsAt(header + 4, 8 * headerSize - 4) : bitsAt(header + 3, 5)) as usize;
    const start = source + headerSize;
    need(length <= LARGEST_BLOCK);
    if (kind === REPEATED) memory.fill(decoded, load<u8>(start), length);
    literalsStart = kind === RAW ? start : decoded;
    literalsEnd = literalsStart + length;
    return kind === RAW ? literalsEnd : start + 1;
  }
  const width = 6 + 4 * max(format, 1);
  const length = bitsAt(header + 4, width) as usize;
  const description = source + ((4 + 2 * width) >> 3);
  const end = description + (bitsAt(header + 4 + width, width) as usize);
  need(length <= LARGEST_BLOCK);
  const start = kind === COMPRESSED ? readCode(description) : description;
  if (format === 0) decodeStream(start, end, decoded, length);
  else decodeFourStreams(start, end, decoded, length);
  literalsStart = decoded;
  literalsEnd = decoded + length;
  return end;
}
