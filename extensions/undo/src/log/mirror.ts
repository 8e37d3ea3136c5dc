// Keeps a copy of stored bytes that mostly change at their end, at a cost that goes by the change.
import type { StoredBytes } from "amalgam-hg";
import { decode, encode, type Mirror } from "./format.ts";
import { FOLDER, type OperationLog } from "./log.ts";

/** The tail stays between these sizes: 128 and 400 changesets. */
const SHORTEST_TAIL = 2560;
const LONGEST_TAIL = 8000;
/** If this many bytes are still in their place, those before them are taken to be so too. */
const ANCHOR = 640;
const MOST_PARTS = 32;

export interface Difference {
  /** How many bytes at the start are the same. */
  readonly same: number;
  readonly oldSize: number;
  /** The old bytes from a position on. Undefined if the log has lost them. */
  readOld(start: number): Buffer | undefined;
}

const settledSize = ({ parts }: Mirror) => parts.reduce((total, [, size]) => total + size, 0);

/** Gives the mirror's bytes from a position on. A part can be megabytes long, so each is read once. */
function readerOf(log: OperationLog, mirror: Mirror): Difference["readOld"] {
  const known = new Map<string, Uint8Array | undefined>();
  return (start) => {
    let position = settledSize(mirror);
    const pieces: Uint8Array[] = [decode(mirror.tail).subarray(Math.max(start - position, 0))];
    for (const [file, size] of mirror.parts.toReversed()) {
      if (position <= start) break;
      if (!known.has(file)) known.set(file, log.read(file));
      const part = known.get(file);
      if (!part || part.length < size) return undefined;
      position -= size;
      pieces.unshift(part.subarray(Math.max(start - position, 0), size));
    }
    return Buffer.concat(pieces);
  };
}

function commonLength(left: Uint8Array, right: Uint8Array): number {
  let [same, limit] = [0, Math.min(left.length, right.length)];
  while (same < limit) {
    const middle = Math.ceil((same + limit) / 2);
    if (Buffer.compare(left.subarray(same, middle), right.subarray(same, middle)) === 0) same = middle;
    else limit = middle - 1;
  }
  return same;
}

/** Undefined if nothing has changed. @param suspect A position from which on everything has to be compared. */
export function compare(
  log: OperationLog,
  mirror: Mirror,
  stored: StoredBytes,
  suspect: number,
): Difference | undefined {
  const readOld = readerOf(log, mirror);
  const settled = settledSize(mirror);
  const oldSize = settled + Buffer.byteLength(mirror.tail, "base64");
  for (let start = Math.min(settled, suspect, stored.size), reach = LONGEST_TAIL; ; reach *= 16) {
    const old = readOld(start);
    if (!old) return { same: 0, oldSize, readOld };
    const common = commonLength(old, stored.read(start, Math.min(stored.size, oldSize)));
    if (start === 0 || common >= ANCHOR) {
      const same = start + common;
      return same === oldSize && same === stored.size ? undefined : { same, oldSize, readOld };
    }
    start = Math.max(0, start - reach);
  }
}

/** The mirror of what is stored now, of which the first `same` bytes are known. */
export function follow(log: OperationLog, mirror: Mirror, stored: StoredBytes, same: number): Mirror {
  const usable = mirror.parts.length < MOST_PARTS ? Math.min(same, stored.size - SHORTEST_TAIL) : 0;
  const parts: [string, number][] = [];
  let settled = 0;
  for (const [file, size] of mirror.parts) {
    const used = Math.min(size, usable - settled);
    if (used <= 0) log.afterSaving(() => log.files.remove(`${FOLDER}/${file}`));
    else parts.push([file, used]);
    settled += Math.max(used, 0);
  }
  if (stored.size - settled > LONGEST_TAIL) {
    const [file, end] = [`part-${++log.index.parts}`, stored.size - SHORTEST_TAIL];
    log.write(file, stored.read(settled, end));
    parts.push([file, end - settled]);
    settled = end;
  }
  log.hasChanges = true;
  return { parts, tail: encode(stored.read(settled, stored.size)) };
}
