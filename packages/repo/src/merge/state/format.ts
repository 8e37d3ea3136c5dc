// The files that hold a merge under way.
//
// merge/state2 is a list of records: a letter for the type, a 32-bit big-endian length, and fields joined
// by NUL. A reader must understand every type that is a capital. Types newer than L, O and F are wrapped in
// a `t` record, whose first byte is the real type.
//
//   L, O   the local and the other changeset
//   F, C   a file (C: one side lacks it): path, u or r, key of the saved local version, local path,
//          ancestor path, ancestor file id, other path, other file id, local flag
//   P      a path conflict: path, pu or pr, the name that the file was given, l or r for whose file it was
//   f      notes on a path: path, then keys and values in turn
//   l      the labels of the sides
//
// merge/state is the older form: the local changeset on one line, then a line for each F record, without
// its other file id. When the two disagree, an old program wrote last, and that one counts.
import { toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import type { Directory } from "@amalgam/base/platform/directory";

export type MergeRecord = readonly [type: string, fields: readonly string[]];

const OLD_FILE = "merge/state";
const FILE = "merge/state2";
const HEADER_LENGTH = 5;
const OTHER_ID_FIELD = 7;

export function damagedMergeState(): HgError {
  return new HgError("state", "the merge state in .hg/merge is damaged", {
    hint: "use 'hg update --clean .' to abandon the merge",
  });
}

function parseRecords(bytes: Buffer): MergeRecord[] {
  const records: MergeRecord[] = [];
  for (let at = 0; at < bytes.length; ) {
    const start = at + HEADER_LENGTH;
    const end = start > bytes.length ? Infinity : start + bytes.readUInt32BE(at + 1);
    if (end > bytes.length) throw damagedMergeState();
    const isWrapped = bytes[at] === "t".charCodeAt(0);
    const type = String.fromCharCode(bytes[isWrapped ? start : at]);
    records.push([type, toText(bytes, isWrapped ? start + 1 : start, end).split("\0")]);
    at = end;
  }
  return records;
}

function oldLines(records: readonly MergeRecord[]): string[] {
  return records.flatMap(([type, fields]) => {
    if (type === "F") return fields.toSpliced(OTHER_ID_FIELD, 1).join("\0");
    return type === "L" ? fields : [];
  });
}

/** @param secondParent Gives the other changeset, which the older form does not name. */
export function readMergeRecords(
  metadata: Directory,
  secondParent: () => NodeId,
): { records: MergeRecord[]; isOldFormat: boolean } {
  const contents = metadata.readIfExists(FILE);
  const records = contents ? parseRecords(contents) : [];
  const lines = metadata.readTextIfExists(OLD_FILE)?.split("\n").slice(0, -1) ?? [];
  const known = new Set(oldLines(records));
  if (lines.every((line) => known.has(line))) return { records, isOldFormat: false };
  const files = lines
    .slice(1)
    .map((line): MergeRecord => ["F", line.split("\0").toSpliced(OTHER_ID_FIELD, 0, "")]);
  return { records: [["L", [lines[0]]], ["O", [secondParent()]], ...files], isOldFormat: true };
}

export function writeMergeRecords(metadata: Directory, records: readonly MergeRecord[]): void {
  const pieces = records.flatMap(([type, fields]) => {
    const isWrapped = !"LOF".includes(type);
    const body = toBytes((isWrapped ? type : "") + fields.join("\0"));
    const header = Buffer.alloc(HEADER_LENGTH, isWrapped ? "t" : type);
    header.writeUInt32BE(body.length, 1);
    return [header, body];
  });
  metadata.write(FILE, Buffer.concat(pieces));
  metadata.write(OLD_FILE, `${oldLines(records).join("\n")}\n`);
}
