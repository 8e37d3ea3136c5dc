// Positions are in bits from the start of memory. Entropy-coded streams are read from their end backwards.
import { need } from "./memory";

export function highestBit(value: u32): i32 {
  return 31 - (clz(value) as i32);
}

/** Up to 32 bits, the lowest of them at `position`. */
export function bitsAt(position: i32, count: i32): u32 {
  return ((load<u64>((position >>> 3) as usize) >> (position & 7)) & (((1 as u64) << count) - 1)) as u32;
}

/** The position just above a stream's first bits. Its last byte ends with a marker bit. */
export function streamTop(start: usize, end: usize): i32 {
  need(end > start && load<u8>(end - 1) !== 0);
  return (((end - 1) << 3) as i32) + highestBit(load<u8>(end - 1));
}
