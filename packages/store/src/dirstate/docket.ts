// In dirstate-v2, `.hg/dirstate` is a docket that points into a data file. Numbers are 32 bits, big-endian.
//     0  the marker               76  where the root nodes start    96  reserved
//    12  first parent (32 bytes)  80  how many there are           100  hash of the ignore rules (20 bytes)
//    44  second parent            84  nodes with an entry          120  the used size of the data file
//                                 88  nodes with a copy source     124  the length of its id (8 bits), the id
//                                 92  unreachable bytes
import { damagedDirstate, type Parents } from "./format.ts";

const MARKER = "dirstate-v2\n";
export const DOCKET_HEADER_SIZE = 125;

export interface Docket {
  readonly parents: Parents;
  readonly rootsStart: number;
  readonly rootCount: number;
  readonly entryCount: number;
  readonly copyCount: number;
  readonly unusedBytes: number;
  /** In hexadecimal. All zeros if there is none. */
  readonly ignoreHash: string;
  readonly dataSize: number;
  readonly dataId: string;
}

export function parseDocketParents(header: Buffer): Parents {
  if (header.length < DOCKET_HEADER_SIZE || header.toString("latin1", 0, MARKER.length) !== MARKER)
    throw damagedDirstate();
  return [header.toString("hex", 12, 32), header.toString("hex", 44, 64)];
}

export function parseDocket(contents: Buffer): Docket {
  const parents = parseDocketParents(contents);
  const dataId = contents.toString("latin1", DOCKET_HEADER_SIZE, DOCKET_HEADER_SIZE + contents[124]);
  if (dataId.length !== contents[124] || !/^\w+$/.test(dataId)) throw damagedDirstate();
  return {
    parents,
    rootsStart: contents.readUInt32BE(76),
    rootCount: contents.readUInt32BE(80),
    entryCount: contents.readUInt32BE(84),
    copyCount: contents.readUInt32BE(88),
    unusedBytes: contents.readUInt32BE(92),
    ignoreHash: contents.toString("hex", 100, 120),
    dataSize: contents.readUInt32BE(120),
    dataId,
  };
}

export function formatDocket(docket: Docket): Buffer {
  const contents = Buffer.alloc(DOCKET_HEADER_SIZE + docket.dataId.length);
  contents.write(MARKER, 0, "latin1");
  contents.write(docket.parents[0], 12, "hex");
  contents.write(docket.parents[1], 44, "hex");
  contents.writeUInt32BE(docket.rootsStart, 76);
  contents.writeUInt32BE(docket.rootCount, 80);
  contents.writeUInt32BE(docket.entryCount, 84);
  contents.writeUInt32BE(docket.copyCount, 88);
  contents.writeUInt32BE(docket.unusedBytes, 92);
  contents.write(docket.ignoreHash, 100, "hex");
  contents.writeUInt32BE(docket.dataSize, 120);
  contents[124] = docket.dataId.length;
  contents.write(docket.dataId, DOCKET_HEADER_SIZE, "latin1");
  return contents;
}
