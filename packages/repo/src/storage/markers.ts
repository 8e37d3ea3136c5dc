// Obsolescence markers and their two binary formats. Both start with one byte that gives the format.
//
// Format 0, for each marker: successor count (1 byte), metadata size (4), flags (1), predecessor (20), the
// successors (20 each), then `key:value` pairs joined by NUL. The date and the parents are among the pairs.
//
// Format 1: total size (4), seconds (float64), offset in minutes (int16), flags (2), successor count (1),
// parent count (1; 3 means unrecorded), pair count (1), predecessor, successors, parents, the sizes of each
// key and value (1 byte each), then the keys and values.
import { compareText, toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import { splitOnce } from "@amalgam/base/strings";

export type MarkerMetadata = readonly (readonly [key: string, value: string])[];

/** A record that a changeset was replaced by others, or by none if it was pruned. */
export interface Marker {
  readonly predecessor: NodeId;
  readonly successors: readonly NodeId[];
  readonly flags: number;
  /** Sorted by key. */
  readonly metadata: MarkerMetadata;
  readonly date: { readonly time: number; readonly offset: number };
  /** The predecessor's parents, where they were recorded. */
  readonly parents?: readonly NodeId[];
}

export const MARKER_FORMATS: readonly number[] = [0, 1];
/** The flag of a marker whose successor settles a phase divergence. */
export const FIXES_PHASE_DIVERGENCE = 1;

const ID_SIZE = 20;
const FORMAT_0_HEADER = 6;
export const FORMAT_1_HEADER = 19;
export const PARENTS_UNRECORDED = 3;
const LONG_IDS_FLAG = 2;

export function sortedMetadata(pairs: Iterable<readonly [string, string]>): MarkerMetadata {
  return [...pairs].sort(([left], [right]) => compareText(left, right));
}

/** Equal for equal markers. */
export function markerKey({ predecessor, successors, flags, metadata, date, parents }: Marker): string {
  return JSON.stringify([predecessor, successors, flags, metadata, date.time, date.offset, parents]);
}

export function damaged(): HgError {
  return new HgError("abort", "parsing obsolete marker: the data is truncated or damaged");
}

function readIds(data: Buffer, start: number, count: number): NodeId[] {
  return Array.from({ length: count }, (_, index) =>
    data.toString("hex", start + index * ID_SIZE, start + (index + 1) * ID_SIZE),
  );
}

function decodeFormat0(data: Buffer, start: number): [Marker, end: number] {
  if (start + FORMAT_0_HEADER > data.length) throw damaged();
  const metadataStart = start + FORMAT_0_HEADER + (1 + data[start]) * ID_SIZE;
  const end = metadataStart + data.readUInt32BE(start + 1);
  if (end > data.length) throw damaged();
  const [predecessor, ...successors] = readIds(data, start + FORMAT_0_HEADER, 1 + data[start]);
  const pairs = new Map<string, string>();
  for (const pair of toText(data, metadataStart, end).split("\0")) {
    const [key, value] = splitOnce(pair, ":");
    if (value !== undefined) pairs.set(key, value);
  }
  const [time, offset] = (pairs.get("date") ?? "0 0").split(" ").map(Number);
  const recorded = ["p1", "p2"].flatMap((key) => pairs.get(key) ?? []);
  const hasParents = recorded.length > 0 ? recorded.every((id) => id.length === 40) : pairs.has("p0");
  for (const key of ["date", "p0", "p1", "p2"]) pairs.delete(key);
  const marker: Marker = {
    predecessor,
    successors,
    flags: data[start + 5],
    metadata: sortedMetadata(pairs),
    date: { time: time || 0, offset: offset || 0 },
    parents: hasParents ? recorded : undefined,
  };
  return [marker, end];
}

export function decodeFormat1(data: Buffer, start: number): [Marker, end: number] {
  if (start + FORMAT_1_HEADER > data.length) throw damaged();
  const flags = data.readUInt16BE(start + 14);
  if (flags & LONG_IDS_FLAG)
    throw new HgError("abort", "obsolescence markers with SHA-256 are not supported");
  const [successorCount, parentField, pairCount] = data.subarray(start + 16, start + FORMAT_1_HEADER);
  const parentCount = parentField === PARENTS_UNRECORDED ? 0 : parentField;
  const ids = readIds(data, start + FORMAT_1_HEADER, 1 + successorCount + parentCount);
  const sizes = start + FORMAT_1_HEADER + ids.length * ID_SIZE;
  let at = sizes + 2 * pairCount;
  if (at > data.length) throw damaged();
  const metadata: [string, string][] = [];
  for (let pair = 0; pair < pairCount; pair++) {
    const keyEnd = at + data[sizes + 2 * pair];
    const valueEnd = keyEnd + data[sizes + 2 * pair + 1];
    metadata.push([toText(data, at, keyEnd), toText(data, keyEnd, valueEnd)]);
    at = valueEnd;
  }
  if (at > data.length) throw damaged();
  const marker: Marker = {
    predecessor: ids[0],
    successors: ids.slice(1, 1 + successorCount),
    flags,
    metadata,
    date: { time: data.readDoubleBE(start + 4), offset: data.readInt16BE(start + 12) * 60 },
    parents: parentField === PARENTS_UNRECORDED ? undefined : ids.slice(1 + successorCount),
  };
  return [marker, at];
}

/** Reads an obsstore file or a bundle part, its format byte included. */
export function decodeMarkers(data: Buffer): Marker[] {
  if (data.length === 0) return [];
  if (!MARKER_FORMATS.includes(data[0])) {
    throw new HgError("abort", `parsing obsolete marker: unknown version ${data[0]}`);
  }
  const decode = data[0] === 0 ? decodeFormat0 : decodeFormat1;
  const markers: Marker[] = [];
  for (let at = 1; at < data.length; ) {
    const [marker, end] = decode(data, at);
    markers.push(marker);
    at = end;
  }
  return markers;
}

function encodeFormat0({ predecessor, successors, flags, metadata, date, parents }: Marker): Buffer {
  const pairs = new Map(metadata).set("date", `${date.time} ${date.offset}`);
  if (parents?.length === 0) pairs.set("p0", "");
  for (const [index, parent] of (parents ?? []).entries()) pairs.set(`p${index + 1}`, parent);
  const text = toBytes(
    sortedMetadata(pairs)
      .map(([key, value]) => `${key}:${value}`)
      .join("\0"),
  );
  const header = Buffer.of(successors.length, 0, 0, 0, 0, flags);
  header.writeUInt32BE(text.length, 1);
  return Buffer.concat([header, Buffer.from(predecessor + successors.join(""), "hex"), text]);
}

function encodeFormat1({ predecessor, successors, flags, metadata, date, parents }: Marker): Buffer {
  const fields = metadata.flat().map(toBytes);
  const oversized = fields.find((field) => field.length > 255);
  if (oversized) {
    throw new HgError("abort", `obsstore metadata cannot be longer than 255 bytes ("${toText(oversized)}")`);
  }
  const encoded = Buffer.concat([
    Buffer.alloc(16),
    Buffer.of(successors.length, parents?.length ?? PARENTS_UNRECORDED, metadata.length),
    Buffer.from([predecessor, ...successors, ...(parents ?? [])].join(""), "hex"),
    Buffer.from(fields.map((field) => field.length)),
    ...fields,
  ]);
  encoded.writeUInt32BE(encoded.length, 0);
  encoded.writeDoubleBE(date.time, 4);
  encoded.writeInt16BE(Math.floor(date.offset / 60), 12);
  encoded.writeUInt16BE(flags, 14);
  return encoded;
}

export function encodeMarker(marker: Marker, format: number): Buffer {
  if (marker.successors.length > 255) {
    throw new HgError("abort", "an obsolescence marker cannot have more than 255 successors");
  }
  return format === 0 ? encodeFormat0(marker) : encodeFormat1(marker);
}

/** The inverse of `decodeMarkers`. */
export function encodeMarkers(markers: readonly Marker[], format: number): Buffer {
  return Buffer.concat([Buffer.of(format), ...markers.map((marker) => encodeMarker(marker, format))]);
}
