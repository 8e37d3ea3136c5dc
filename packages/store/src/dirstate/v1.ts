// The two parents (20 bytes each), then for each file: a state letter; its mode, size, time and the length of
// its name (32 bits each, big-endian); and the name, which a NUL and a copy source may follow.
import { toByteString, toText } from "@amalgam/base/bytes";
import { type DirstateEntry, entryWithoutStats, isAdded, UNRECORDED } from "./entry.ts";
import {
  type DirstateFiles,
  type DirstateFormat,
  type DirstateListing,
  damagedDirstate,
  type Parents,
} from "./format.ts";
import { PathList } from "./path-list.ts";

const PARENTS_SIZE = 40;
const FIELDS_SIZE = 17;
/** In place of a size: the file comes from the second parent. */
const FROM_PARENT_2 = -2;
const NORMAL = 0x6e;

export interface V1Fields {
  /** Normal, added, removed or merged. */
  readonly state: "n" | "a" | "r" | "m";
  readonly mode: number;
  readonly size: number;
  readonly time: number;
}

export function v1Fields(entry: DirstateEntry): V1Fields {
  const { tracked, inParent1, fromMerge } = entry;
  if (!tracked) {
    const size = fromMerge ? (inParent1 ? UNRECORDED : FROM_PARENT_2) : 0;
    return { state: "r", mode: 0, size, time: 0 };
  }
  if (fromMerge) return { state: inParent1 ? "m" : "n", mode: 0, size: FROM_PARENT_2, time: UNRECORDED };
  if (isAdded(entry)) return { state: "a", mode: 0, size: UNRECORDED, time: UNRECORDED };
  const time = entry.secondIsAmbiguous ? UNRECORDED : entry.seconds;
  return { state: "n", mode: entry.mode, size: entry.size, time };
}

function unusualEntry(state: string, size: number): DirstateEntry {
  switch (state) {
    case "a":
      return entryWithoutStats({ tracked: true });
    case "m":
      return entryWithoutStats({ tracked: true, inParent1: true, fromMerge: true });
    case "r":
      return entryWithoutStats({ inParent1: size !== FROM_PARENT_2, fromMerge: size < 0 });
    default: {
      const fromMerge = size === FROM_PARENT_2;
      return entryWithoutStats({ tracked: true, inParent1: !fromMerge, fromMerge });
    }
  }
}

function parseParents(header: Buffer): Parents {
  if (header.length < PARENTS_SIZE) throw damagedDirstate();
  return [header.toString("hex", 0, 20), header.toString("hex", 20, 40)];
}

function readEntry(view: DataView, at: number): DirstateEntry {
  const size = view.getInt32(at + 5);
  if (view.getUint8(at) !== NORMAL || size < 0)
    return unusualEntry(String.fromCharCode(view.getUint8(at)), size);
  return {
    tracked: true,
    inParent1: true,
    fromMerge: false,
    mode: view.getInt32(at + 1),
    size,
    seconds: view.getInt32(at + 9),
    nanoseconds: 0,
    secondIsAmbiguous: false,
  };
}

function parseFiles(contents: Buffer): DirstateListing {
  // Memory that is never written costs nothing.
  const bounds = new Uint32Array(2 * Math.ceil(contents.length / FIELDS_SIZE));
  let filled = 0;
  const copies = new Map<string, string>();
  const view = new DataView(contents.buffer, contents.byteOffset, contents.length);
  for (let at = PARENTS_SIZE; at < contents.length; ) {
    const nameStart = at + FIELDS_SIZE;
    if (nameStart > contents.length) throw damagedDirstate();
    const nameEnd = nameStart + view.getUint32(at + 13);
    if (
      nameEnd > contents.length ||
      (contents[at] !== NORMAL && !"amr".includes(String.fromCharCode(contents[at])))
    )
      throw damagedDirstate();
    let pathEnd = nameStart;
    while (pathEnd < nameEnd && contents[pathEnd] !== 0) pathEnd++;
    if (pathEnd < nameEnd) {
      const [destination, source] = toText(contents, nameStart, nameEnd).split("\0");
      copies.set(destination, source);
    }
    bounds[filled++] = nameStart;
    bounds[filled++] = pathEnd;
    at = nameEnd;
  }
  const paths = new PathList({ bytes: contents, bounds: bounds.subarray(0, filled) });
  return { paths, copies, entryAt: (index) => readEntry(view, bounds[2 * index] - FIELDS_SIZE) };
}

function serialize(parents: Parents, { entries, copies }: DirstateFiles): Buffer {
  const names = Array.from(entries.keys(), (path) =>
    toByteString(copies.has(path) ? `${path}\0${copies.get(path)}` : path),
  );
  // All names are written in one call, with gaps for what stands before each.
  const contents = Buffer.from(
    ["\0".repeat(PARENTS_SIZE), ...names].join("\0".repeat(FIELDS_SIZE)),
    "latin1",
  );
  const view = new DataView(contents.buffer, contents.byteOffset, contents.length);
  let at = contents.write(parents.join(""), "hex");
  let index = 0;
  for (const entry of entries.values()) {
    const { state, mode, size, time } = v1Fields(entry);
    const { length } = names[index++];
    contents[at] = state.charCodeAt(0);
    view.setInt32(at + 1, mode);
    view.setInt32(at + 5, size);
    view.setInt32(at + 9, time);
    view.setUint32(at + 13, length);
    at += FIELDS_SIZE + length;
  }
  return contents;
}

export const DIRSTATE_V1: DirstateFormat = { headerSize: PARENTS_SIZE, parseParents, parseFiles, serialize };
