// SHA-1 (FIPS 180-4), for texts that are too few to be worth loading node:crypto, or too short to be worth a call.
import { bigEndianAt, numberAt, setNumber } from "./bytes/memory";

const state = memory.data(4 * 8, 16);
const words = memory.data(4 * 80, 16);

function wordsAt(index: i32): v128 {
  return v128.load(words + 4 * index);
}

function rotatedLeft(values: v128, count: i32): v128 {
  return v128.or(i32x4.shl(values, count), i32x4.shr_u(values, 32 - count));
}

/** Four words at a time. The last of each four depends on the first, and is put right afterwards. */
function expand(block: usize): void {
  const zero = i32x4.splat(0);
  let latest = zero;
  let before = zero;
  for (let index = 0; index < 80; index += 4) {
    let next = zero;
    if (index < 16) {
      next = i8x16.shuffle(
        v128.load(block + 4 * index),
        zero,
        3,
        2,
        1,
        0,
        7,
        6,
        5,
        4,
        11,
        10,
        9,
        8,
        15,
        14,
        13,
        12,
      );
    } else {
      const oldest = wordsAt(index - 16);
      const early = v128.xor(oldest, i32x4.shuffle(oldest, wordsAt(index - 12), 2, 3, 4, 5));
      const mixed = v128.xor(v128.xor(early, before), i32x4.shuffle(latest, zero, 1, 2, 3, 4));
      next = v128.xor(rotatedLeft(mixed, 1), rotatedLeft(i32x4.shuffle(zero, mixed, 1, 2, 3, 4), 2));
    }
    v128.store(words + 4 * index, next);
    before = latest;
    latest = next;
  }
}

function choose(b: i32, c: i32, d: i32): i32 {
  return (d ^ (b & (c ^ d))) + 0x5a827999;
}

function majority(b: i32, c: i32, d: i32): i32 {
  return ((b & c) | (d & (b | c))) + 0x8f1bbcdc;
}

function compress(): void {
  let a = numberAt(state, 0);
  let b = numberAt(state, 1);
  let c = numberAt(state, 2);
  let d = numberAt(state, 3);
  let e = numberAt(state, 4);
  for (let round = 0; round < 80; round++) {
    let term = b ^ c ^ d;
    if (round < 20) term = choose(b, c, d);
    else if (round < 40) term += 0x6ed9eba1;
    else if (round < 60) term = majority(b, c, d);
    else term += 0xca62c1d6;
    const next = e + numberAt(words, round) + term + rotl(a, 5);
    e = d;
    d = c;
    c = rotl(b, 30);
    b = a;
    a = next;
  }
  setNumber(state, 0, numberAt(state, 0) + a);
  setNumber(state, 1, numberAt(state, 1) + b);
  setNumber(state, 2, numberAt(state, 2) + c);
  setNumber(state, 3, numberAt(state, 3) + d);
  setNumber(state, 4, numberAt(state, 4) + e);
}

/** Pads the bytes in place, and gives the address of their digest. */
export function sha1(start: usize, length: usize): usize {
  const end = start + ((length + 72) & ~63);
  for (let at = start + length; at < end; at += 16) v128.store(at, i32x4.splat(0));
  store<u8>(start + length, 0x80);
  store<u32>(end - 4, bswap<u32>((length as u32) << 3));
  v128.store(state, i32x4(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476));
  setNumber(state, 4, 0xc3d2e1f0);
  for (let block = start; block < end; block += 64) {
    expand(block);
    compress();
  }
  for (let index = 0; index < 5; index++) setNumber(state, index, bigEndianAt(state + 4 * index));
  return state;
}
