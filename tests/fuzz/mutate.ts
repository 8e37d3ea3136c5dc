import type { Random } from "../support/random-edits.ts";

const AWKWARD_NUMBERS = [0, 1, 0x7f, 0xffff, 0x7fffffff, 0x80000000, 0xfffffffe, 0xffffffff];
const AWKWARD_WORDS = [..."\0\n\r \"'\\(){}[],:-%|*", "-1", "99999999999", "null", "__proto__", "\xff"];

function changeOnce(bytes: Buffer, random: Random) {
  const at = random.below(bytes.length + 1);
  const length = 1 + random.below(random.pick([2, 8, 64]));
  const replacing = (count: number, piece: Buffer) =>
    Buffer.concat([bytes.subarray(0, at), piece, bytes.subarray(at + count)]);
  const number = Buffer.alloc(4);
  number.writeUInt32BE(random.pick(AWKWARD_NUMBERS));
  const elsewhere = random.below(bytes.length + 1);
  return random.pick([
    () => bytes.subarray(0, at),
    () => replacing(1, Buffer.of(bytes[at] ^ (1 << random.below(8)))),
    () => replacing(1, Buffer.of(random.below(256))),
    () => replacing(4, number),
    () => replacing(length, Buffer.alloc(0)),
    () => replacing(0, bytes.subarray(elsewhere, elsewhere + length)),
    () => replacing(random.below(2), Buffer.from(random.pick(AWKWARD_WORDS), "latin1")),
  ])();
}

/** One to three cuts, flips, copies and insertions. */
export function mutate(seed: Buffer, random: Random) {
  let bytes = seed;
  for (let left = random.pick([1, 1, 2, 3]); left > 0; left--) bytes = changeOnce(bytes, random);
  return bytes;
}
