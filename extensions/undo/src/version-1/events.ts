// Reads a log of version 1: one file of JSON lines for each operation, with bundles beside them.
import { HgError, type Marker, type MetadataFiles, type Phase, toText } from "amalgam-hg";
import type { Status } from "../log/format.ts";
import {
  type Check,
  hash,
  list,
  marker,
  matching,
  optional,
  parseObject,
  phase,
  shape,
  text,
  tuple,
} from "../log/shapes.ts";
import { OLD_FOLDER } from "./location.ts";

const ENTRY_NAME = /^\d{10}-\d+\.(done|undone|undoing|redoing)$/;

interface Labels {
  readonly bookmark?: string;
  readonly branch: string;
}

interface Saved {
  readonly bundle: string;
  readonly changesets: readonly { readonly id: string; readonly phase: Phase }[];
}

type Start = Labels & {
  type: "start";
  time: number;
  command: readonly string[];
  trait?: "keeps-files" | "remote";
};

export type Event =
  | Start
  | { type: "resumed" | "pushed" }
  | { type: "added"; changesets: readonly (readonly [id: string, phase: Phase])[] }
  | { type: "stripped"; ids: readonly string[]; saved?: Saved }
  | { type: "phases"; moves: readonly (readonly [id: string, from: Phase, to: Phase])[] }
  | { type: "bookmark"; name: string; from?: string; to?: string }
  | { type: "markers"; markers: readonly Marker[] }
  | { type: "parents"; from: readonly string[]; to: readonly string[] }
  | ({ type: "undone"; saved?: Saved } & Labels);

export interface OldEntry {
  readonly name: string;
  readonly status: Status;
  readonly start: Start;
  readonly events: readonly Event[];
}

const labels = { bookmark: optional(text), branch: text };
const saved = optional(
  shape({ bundle: matching(/^[\w-]+\.hg$/), changesets: list(shape({ id: hash, phase })) }),
);
const time: Check = (value) => Number.isSafeInteger(value) && Number(value) >= 0;

const SHAPES: ReadonlyMap<unknown, Check> = new Map([
  ["start", shape({ time, command: list(text), ...labels })],
  ["added", shape({ changesets: list(tuple(hash, phase)) })],
  ["stripped", shape({ ids: list(hash), saved })],
  ["phases", shape({ moves: list(tuple(hash, phase, phase)) })],
  ["bookmark", shape({ name: text, from: optional(hash), to: optional(hash) })],
  ["markers", shape({ markers: list(marker) })],
  ["parents", shape({ from: list(hash), to: list(hash) })],
  ["undone", shape({ saved, ...labels })],
]);

function readEntry(files: MetadataFiles, name: string): OldEntry | undefined {
  const file = `${OLD_FOLDER}/${name}`;
  // A line that does not parse was cut short by a crash.
  const lines = toText(files.read(file) ?? new Uint8Array()).split("\n");
  const records = lines.map((line) => parseObject(line)).filter((record) => record !== undefined);
  if (Number(records[0]?.version) > 1)
    throw new HgError("abort", `.hg/${file} was written by a later release`, { hint: "upgrade Amalgam" });
  if (!records.every((record) => SHAPES.get(record.type)?.(record) ?? true))
    throw new HgError("abort", `.hg/${file} is damaged`, { hint: "delete it to forget that operation" });
  const [start, ...events] = records as unknown as Event[];
  return start?.type === "start" ? { name, status: name.split(".")[1] as Status, start, events } : undefined;
}

/** Oldest first. */
export function readOldEntries(files: MetadataFiles): OldEntry[] {
  return files.list(OLD_FOLDER).flatMap((name) => (ENTRY_NAME.test(name) && readEntry(files, name)) || []);
}

export function bundlesOfOld({ events }: OldEntry): string[] {
  return [...new Set(events.flatMap((event) => ("saved" in event && event.saved?.bundle) || []))];
}
