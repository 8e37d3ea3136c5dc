// Where a changeset cannot hold a commit's exact message or author, an extra has the way back as one of Git's deltas:
// the two lengths as varints, then instructions that copy a range of the base or insert bytes. The extra is part of
// the hash, so the ranges must be those that hg-git finds, which are those of Python's difflib.

const LONGEST_COPY = 0xffff;
const LONGEST_INSERT = 0x7f;
/** In a target of this length or more, a byte that makes up over a hundredth of it starts no match. */
const LONG_TARGET = 200;

interface Match {
  readonly from: number;
  readonly to: number;
  readonly length: number;
}

type Range = readonly [start: number, end: number];

function positionsOfRareBytes(target: Uint8Array): number[][] {
  const positions = Array.from({ length: 256 }, (): number[] => []);
  for (const [at, byte] of target.entries()) positions[byte].push(at);
  const most = target.length >= LONG_TARGET ? Math.floor(target.length / 100) + 1 : Number.POSITIVE_INFINITY;
  return positions.map((each) => (each.length > most ? [] : each));
}

/** Ratcliff and Obershelp's method: the longest common run, and then the same on either side of it. */
function commonRuns(base: Uint8Array, target: Uint8Array): Match[] {
  // The usual case is a message that lacks its last line end.
  if (Buffer.compare(base.subarray(0, target.length), target) === 0)
    return [{ from: 0, to: 0, length: target.length }];
  const positions = positionsOfRareBytes(target);
  function longest([baseStart, baseEnd]: Range, [targetStart, targetEnd]: Range): Match {
    let [from, to, length] = [baseStart, targetStart, 0];
    let runs = new Map<number, number>();
    for (let at = baseStart; at < baseEnd; at++) {
      const longer = new Map<number, number>();
      for (const end of positions[base[at]]) {
        if (end < targetStart || end >= targetEnd) continue;
        const run = (runs.get(end - 1) ?? 0) + 1;
        longer.set(end, run);
        if (run > length) [from, to, length] = [at - run + 1, end - run + 1, run];
      }
      runs = longer;
    }
    for (; from > baseStart && to > targetStart && base[from - 1] === target[to - 1]; length++)
      [from, to] = [from - 1, to - 1];
    while (from + length < baseEnd && to + length < targetEnd && base[from + length] === target[to + length])
      length++;
    return { from, to, length };
  }
  const found: Match[] = [];
  const open: [Range, Range][] = [
    [
      [0, base.length],
      [0, target.length],
    ],
  ];
  for (const [inBase, inTarget] of open) {
    if (inBase[0] === inBase[1] || inTarget[0] === inTarget[1]) continue;
    const { from, to, length } = longest(inBase, inTarget);
    if (length === 0) continue;
    found.push({ from, to, length });
    open.push(
      [
        [inBase[0], from],
        [inTarget[0], to],
      ],
      [
        [from + length, inBase[1]],
        [to + length, inTarget[1]],
      ],
    );
  }
  const joined: Match[] = [];
  for (const match of found.sort((left, right) => left.from - right.from)) {
    const last = joined.at(-1);
    if (last && last.from + last.length === match.from && last.to + last.length === match.to)
      joined[joined.length - 1] = { ...last, length: last.length + match.length };
    else joined.push(match);
  }
  return joined;
}

function varint(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...varint(value >>> 7)];
}

/** Its first byte has a bit for each byte of the offset and the length that is not zero, and those follow. */
function copying(offset: number, length: number): number[] {
  const bytes = [offset, offset >>> 8, offset >>> 16, offset >>> 24, length, length >>> 8].map(
    (byte) => byte & 0xff,
  );
  return [
    bytes.reduce((bits, byte, index) => (byte ? bits | (1 << index) : bits), 0x80),
    ...bytes.filter(Boolean),
  ];
}

export function makeDelta(base: Uint8Array, target: Uint8Array): Uint8Array {
  const delta = [...varint(base.length), ...varint(target.length)];
  let done = 0;
  for (const { from, to, length } of [
    ...commonRuns(base, target),
    { from: 0, to: target.length, length: 0 },
  ]) {
    for (; done < to; done += LONGEST_INSERT) {
      const piece = target.subarray(done, Math.min(done + LONGEST_INSERT, to));
      delta.push(piece.length, ...piece);
    }
    for (let at = 0; at < length; at += LONGEST_COPY)
      delta.push(...copying(from + at, Math.min(length - at, LONGEST_COPY)));
    done = to + length;
  }
  return Uint8Array.from(delta);
}

/** Undefined if the delta is damaged, or is for a base of another length. */
export function applyDelta(base: Uint8Array, delta: Uint8Array): Uint8Array | undefined {
  let at = 0;
  const readVarint = () => {
    let value = 0;
    for (let scale = 1; at < delta.length; scale *= 0x80) {
      value += (delta[at] & 0x7f) * scale;
      if (delta[at++] < 0x80) break;
    }
    return value;
  };
  const readBytes = (bits: number, count: number) => {
    let value = 0;
    for (let index = 0; index < count; index++)
      if (bits & (1 << index)) value += delta[at++] * 0x100 ** index;
    return value;
  };
  if (readVarint() !== base.length) return undefined;
  const length = readVarint();
  const pieces: Uint8Array[] = [];
  while (at < delta.length) {
    const bits = delta[at++];
    const isCopy = bits >= 0x80;
    const start = isCopy ? readBytes(bits, 4) : at;
    const size = isCopy ? readBytes(bits >> 4, 3) || 0x10000 : bits;
    pieces.push((isCopy ? base : delta).subarray(start, start + size));
    if (!isCopy) at += size;
  }
  return pieces.reduce((sum, piece) => sum + piece.length, 0) === length ? Buffer.concat(pieces) : undefined;
}
