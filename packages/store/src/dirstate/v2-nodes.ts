// The data file of dirstate-v2: paths, and a tree of nodes whose siblings are adjacent and sorted. A node is
//     0  where its path starts          14  where its children start     30  flags (16 bits)
//     4  the path's length (16 bits)    18  how many there are           32  size
//     6  its last slash (16 bits)       22  descendants with an entry    36  seconds
//     8  where its copy source starts   26  tracked descendants          40  nanoseconds
//    12  that one's length (16 bits)
import { toByteString, toText } from "@amalgam/base/bytes";
import { parentOf } from "@amalgam/match/paths";
import type { Docket } from "./docket.ts";
import { type DirstateEntry, type RecordedTime, UNRECORDED } from "./entry.ts";
import { type DirstateFiles, type DirstateListing, damagedDirstate } from "./format.ts";
import { PathList } from "./path-list.ts";

const NODE_SIZE = 44;

const TRACKED = 1 << 0;
const IN_PARENT_1 = 1 << 1;
const FROM_MERGE = 1 << 2;
const EXECUTABLE = 1 << 3;
const SYMBOLIC_LINK = 1 << 4;
/** The size and time are those of a file that was found to be modified, not of a clean one. */
const STATS_MEAN_MODIFIED = 1 << 9;
const HAS_MODE_AND_SIZE = 1 << 10;
const HAS_TIME = 1 << 11;
const SECOND_IS_AMBIGUOUS = 1 << 12;
const DIRECTORY = 1 << 13;
const ALL_UNKNOWN_RECORDED = 1 << 14;

const HAS_ENTRY = TRACKED | IN_PARENT_1 | FROM_MERGE;
const SEARCHED_DIRECTORY = DIRECTORY | HAS_TIME | ALL_UNKNOWN_RECORDED;

function readEntry(view: DataView, at: number): DirstateEntry {
  const flags = view.getUint16(at + 30);
  const hasStats = (flags & (HAS_MODE_AND_SIZE | STATS_MEAN_MODIFIED)) === HAS_MODE_AND_SIZE;
  const hasTime = hasStats && (flags & HAS_TIME) !== 0;
  const mode = (flags & SYMBOLIC_LINK ? 0o120000 : 0o100000) | (flags & EXECUTABLE ? 0o755 : 0o644);
  return {
    tracked: (flags & TRACKED) !== 0,
    inParent1: (flags & IN_PARENT_1) !== 0,
    fromMerge: (flags & FROM_MERGE) !== 0,
    mode: hasStats ? mode : 0,
    size: hasStats ? view.getInt32(at + 32) : UNRECORDED,
    seconds: hasTime ? view.getInt32(at + 36) : UNRECORDED,
    nanoseconds: hasTime ? view.getInt32(at + 40) : 0,
    secondIsAmbiguous: hasTime && (flags & SECOND_IS_AMBIGUOUS) !== 0,
  };
}

export function parseNodes(data: Buffer, docket: Docket): DirstateListing {
  if (docket.entryCount > docket.dataSize / NODE_SIZE) throw damagedDirstate();
  const bounds = new Uint32Array(2 * docket.entryCount);
  const starts = new Uint32Array(docket.entryCount);
  let entryCount = 0;
  const copies = new Map<string, string>();
  const times = new Map<string, RecordedTime>();
  const view = new DataView(data.buffer, data.byteOffset, docket.dataSize);
  const pathEndAt = (at: number) => {
    const end = view.getUint32(at) + view.getUint16(at + 4);
    if (end > docket.dataSize) throw damagedDirstate();
    return end;
  };
  const pathAt = (at: number) => toText(data, view.getUint32(at), pathEndAt(at));
  const groups = [{ start: docket.rootsStart, count: docket.rootCount }];
  const withUnknownFiles: string[] = [];
  // A damaged file could make a cycle.
  let room = docket.dataSize / NODE_SIZE;
  for (const { start, count } of groups) {
    const end = start + count * NODE_SIZE;
    room -= count;
    if (room < 0 || (count > 0 && end > docket.dataSize)) throw damagedDirstate();
    for (let at = start; at < end; at += NODE_SIZE) {
      const pathEnd = pathEndAt(at);
      const flags = view.getUint16(at + 30);
      if (flags & HAS_ENTRY) {
        bounds[2 * entryCount] = view.getUint32(at);
        bounds[2 * entryCount + 1] = pathEnd;
        starts[entryCount++] = at;
      } else if (view.getUint32(at + 22) === 0) withUnknownFiles.push(parentOf(pathAt(at)));
      else if ((flags & SEARCHED_DIRECTORY) === SEARCHED_DIRECTORY) {
        const secondIsAmbiguous = (flags & SECOND_IS_AMBIGUOUS) !== 0;
        times.set(pathAt(at), {
          seconds: view.getInt32(at + 36),
          nanoseconds: view.getInt32(at + 40),
          secondIsAmbiguous,
        });
      }
      if (view.getUint16(at + 12) > 0) copies.set(pathAt(at), pathAt(at + 8));
      if (view.getUint32(at + 18) > 0)
        groups.push({ start: view.getUint32(at + 14), count: view.getUint32(at + 18) });
    }
  }
  if (entryCount !== docket.entryCount) throw damagedDirstate();
  // Nodes of untracked files are not kept, so their directories have to be listed again.
  for (const directory of withUnknownFiles) times.delete(directory);
  const searched = { ignoreHash: docket.ignoreHash, times };
  const paths = new PathList({ bytes: data, bounds });
  return { paths, copies, searched, entryAt: (index) => readEntry(view, starts[index]) };
}

interface Node {
  readonly path: string;
  readonly bytes: string;
  readonly children: Node[];
  readonly parent: Node | undefined;
  entryCount: number;
  trackedCount: number;
}

function buildTree(entries: DirstateFiles["entries"]): { root: Node; nodes: Map<string, Node> } {
  const root: Node = { path: "", bytes: "", children: [], parent: undefined, entryCount: 0, trackedCount: 0 };
  const nodes = new Map<string, Node>();
  const nodeOf = (path: string): Node => {
    const known = path === "" ? root : nodes.get(path);
    if (known) return known;
    const parent = nodeOf(parentOf(path));
    const node = { path, bytes: toByteString(path), children: [], parent, entryCount: 0, trackedCount: 0 };
    parent.children.push(node);
    nodes.set(path, node);
    return node;
  };
  for (const [path, entry] of entries) {
    for (let above = nodeOf(path).parent; above; above = above.parent) {
      above.entryCount++;
      if (entry.tracked) above.trackedCount++;
    }
  }
  return { root, nodes };
}

function entryFlags({ tracked, inParent1, fromMerge, mode, size }: DirstateEntry): number {
  const state = (tracked ? TRACKED : 0) | (inParent1 ? IN_PARENT_1 : 0) | (fromMerge ? FROM_MERGE : 0);
  if (size === UNRECORDED) return state;
  return (
    state |
    HAS_MODE_AND_SIZE |
    (mode & 0o100 ? EXECUTABLE : 0) |
    ((mode & 0o170000) === 0o120000 ? SYMBOLIC_LINK : 0)
  );
}

function writeState(
  view: DataView,
  at: number,
  entry: DirstateEntry | undefined,
  searchedAt: RecordedTime | undefined,
): void {
  let flags = entry ? entryFlags(entry) : DIRECTORY | (searchedAt ? ALL_UNKNOWN_RECORDED : 0);
  if (entry && entry.size !== UNRECORDED) view.setInt32(at + 32, entry.size);
  const time = entry ?? searchedAt;
  if (time && time.seconds !== UNRECORDED) {
    flags |= HAS_TIME | (time.secondIsAmbiguous ? SECOND_IS_AMBIGUOUS : 0);
    view.setInt32(at + 36, time.seconds);
    view.setInt32(at + 40, time.nanoseconds);
  }
  view.setUint16(at + 30, flags);
}

/** The nodes come first, level by level, and then the paths. The root nodes start at 0. */
export function serializeNodes({ entries, copies, searched }: DirstateFiles) {
  const { root, nodes } = buildTree(entries);
  const table = Buffer.alloc(nodes.size * NODE_SIZE);
  const view = new DataView(table.buffer, table.byteOffset, table.length);
  const strings: string[] = [];
  let stringsEnd = table.length;
  const writePath = (at: number, bytes: string) => {
    view.setUint32(at, stringsEnd);
    view.setUint16(at + 4, bytes.length);
    strings.push(bytes);
    stringsEnd += bytes.length;
  };
  const sorted = (siblings: Node[]) => siblings.sort((left, right) => (left.bytes < right.bytes ? -1 : 1));
  const queue = sorted(root.children).slice();
  let copyCount = 0;
  for (let index = 0; index < queue.length; index++) {
    const { path, bytes, children, entryCount, trackedCount } = queue[index];
    const at = index * NODE_SIZE;
    writePath(at, bytes);
    view.setUint16(at + 6, bytes.lastIndexOf("/") + 1);
    const source = copies.get(path);
    if (source !== undefined) {
      writePath(at + 8, toByteString(source));
      copyCount++;
    }
    view.setUint32(at + 14, children.length > 0 ? queue.length * NODE_SIZE : 0);
    view.setUint32(at + 18, children.length);
    view.setUint32(at + 22, entryCount);
    view.setUint32(at + 26, trackedCount);
    writeState(view, at, entries.get(path), searched?.times.get(path));
    for (const child of sorted(children)) queue.push(child);
  }
  const data = Buffer.concat([table, Buffer.from(strings.join(""), "latin1")]);
  return { data, rootCount: root.children.length, copyCount };
}
