// The payloads of the smaller bundle parts.
import { sortedText, toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { type NodeId, WORKING_ID } from "@amalgam/base/node-id";
import { percentDecode, percentEncode } from "@amalgam/base/percent-encoding";
import { int32 } from "@amalgam/base/streams/chunks";
import type { ByteReader } from "@amalgam/base/streams/reader";
import { splitLines, splitOnce } from "@amalgam/base/strings";

export function encodeIds(ids: readonly NodeId[]): Buffer {
  return Buffer.from(ids.join(""), "hex");
}

export function readIds(payload: ByteReader): NodeId[] {
  const ids: NodeId[] = [];
  while (!payload.atEnd) ids.push(payload.read(20).toString("hex"));
  return ids;
}

/** A changeset, with the number of its phase. */
export type PhaseEntry = readonly [phase: number, id: NodeId];

export function encodePhases(entries: readonly PhaseEntry[]): Buffer {
  return Buffer.concat(entries.flatMap(([phase, id]) => [int32(phase), encodeIds([id])]));
}

export function readPhases(payload: ByteReader): PhaseEntry[] {
  const entries: PhaseEntry[] = [];
  while (!payload.atEnd) entries.push([payload.readInt32(), payload.read(20).toString("hex")]);
  return entries;
}

/** A bookmark's name and changeset, which is undefined for one that is absent. */
export type BookmarkEntry = readonly [name: string, id: NodeId | undefined];

/** Each entry is the id (all ones for none), two bytes for the name's length, and the name. */
export function encodeBookmarks(entries: readonly BookmarkEntry[]): Buffer {
  const pieces = entries.flatMap(([name, id]) => {
    const bytes = toBytes(name);
    if (bytes.length > 0xffff) throw new HgError("abort", "bookmark name is too long to be exchanged");
    return [encodeIds([id ?? WORKING_ID]), int32(bytes.length).subarray(2), bytes];
  });
  return Buffer.concat(pieces);
}

export function readBookmarks(payload: ByteReader): BookmarkEntry[] {
  const entries: BookmarkEntry[] = [];
  while (!payload.atEnd) {
    const id = payload.read(20).toString("hex");
    entries.push([toText(payload.read(payload.read(2).readUInt16BE())), id === WORKING_ID ? undefined : id]);
  }
  return entries;
}

/** The keys of a namespace: a line for each, with a tab before its value. */
export function encodeKeys(keys: Iterable<readonly [string, string]>): Buffer {
  return toBytes(Array.from(keys, ([key, value]) => `${key}\t${value}`).join("\n"));
}

export function decodeKeys(bytes: Buffer): Map<string, string> {
  return new Map(
    splitLines(toText(bytes)).map((line) => {
      const [key, value = ""] = splitOnce(line, "\t");
      return [key, value];
    }),
  );
}

/** What one side can do with version 2 bundles, by feature. */
export type BundleCapabilities = ReadonlyMap<string, readonly string[]>;

export function encodeBundleCapabilities(capabilities: BundleCapabilities): string {
  const lines = sortedText(capabilities.keys()).map((name) => {
    const values = (capabilities.get(name) ?? []).map((value) => percentEncode(value));
    return percentEncode(name) + (values.length > 0 ? `=${values.join(",")}` : "");
  });
  return lines.join("\n");
}

export function decodeBundleCapabilities(text: string): BundleCapabilities {
  const entries = splitLines(text)
    .filter(Boolean)
    .map((line) => splitOnce(line, "="));
  return new Map(
    entries.map(([name, values]) => [percentDecode(name), values?.split(",").map(percentDecode) ?? []]),
  );
}
