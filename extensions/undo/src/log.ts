// The operation log, whose format docs/undo.md gives: one file of JSON lines for each operation.
import { type Changeset, HgError, type Marker, type Phase, type Repository, toText } from "amalgam-hg";
import { isWellFormed, parseLine } from "./records.ts";

export const FOLDER = "operations";
export const FORMAT_VERSION = 1;
const ENTRY_NAME = /^(\d{10})-\d+\.(done|undone|undoing|redoing)$/;

/** `keeps-files` moves the working copy's parent without touching a file. `remote` cannot be undone. */
export type Trait = "keeps-files" | "remote";
export type Status = "done" | "undone" | "undoing" | "redoing";

/** Enough of a changeset to draw it while it is only in a bundle. */
export interface Outline {
  readonly id: string;
  readonly parents: readonly string[];
  readonly phase: Phase;
  readonly summary: string;
}

/** What the working copy had besides its parents. */
export interface Labels {
  readonly bookmark?: string;
  readonly branch: string;
}

export interface Saved {
  /** The bundle's name in the log's folder. */
  readonly bundle: string;
  readonly changesets: readonly Outline[];
}

export type Event =
  | ({ type: "start"; version: number; time: number; command: readonly string[]; trait?: Trait } & Labels)
  | { type: "resumed"; command: readonly string[] }
  | { type: "added"; changesets: readonly (readonly [id: string, phase: Phase])[] }
  | { type: "stripped"; ids: readonly string[]; saved?: Saved }
  | { type: "phases"; moves: readonly (readonly [id: string, from: Phase, to: Phase])[] }
  | { type: "bookmark"; name: string; from?: string; to?: string }
  | { type: "markers"; markers: readonly Marker[] }
  | { type: "parents"; from: readonly string[]; to: readonly string[] }
  | { type: "pushed" }
  | ({ type: "undone"; saved?: Saved } & Labels);

export interface Entry {
  /** Its file, as `repo.metadata` names it. */
  readonly file: string;
  readonly status: Status;
}

export function outlineOf({ id, parents, phase, message }: Changeset): Outline {
  return { id, parents: parents.map((parent) => parent.id), phase, summary: message.split(/[\r\n]/)[0] };
}

export class OperationLog {
  constructor(private readonly repo: Repository) {}

  /** Newest first. An entry counts as new again when it is undone or redone. */
  entries(): Entry[] {
    const matches = this.repo.metadata.list(FOLDER).flatMap((name) => [ENTRY_NAME.exec(name) ?? []]);
    return matches
      .filter((match) => match.length > 0)
      .map(([name, , status]) => ({ file: `${FOLDER}/${name}`, status: status as Status }))
      .reverse();
  }

  /** A name for the next entry. The process id keeps apart two writers that hold different locks. */
  newEntry(status: Status): Entry {
    const newest = this.entries()[0]?.file.slice(FOLDER.length + 1) ?? "0";
    const number = String(Number.parseInt(newest, 10) + 1).padStart(10, "0");
    return { file: `${FOLDER}/${number}-${process.pid}.${status}`, status };
  }

  setStatus(entry: Entry, status: Status): Entry {
    const moved = this.newEntry(status);
    this.repo.metadata.rename(entry.file, moved.file);
    return moved;
  }

  /** The line end comes first, so that a line which a crash cut short cannot run into the next one. */
  append(entry: Entry, ...events: readonly Event[]): void {
    this.repo.metadata.append(entry.file, events.map((event) => `\n${JSON.stringify(event)}`).join(""));
  }

  read(entry: Entry): Event[] {
    const lines = toText(this.repo.metadata.read(entry.file) ?? new Uint8Array()).split("\n");
    const records = lines.flatMap(parseLine);
    if (Number(records[0]?.version) > FORMAT_VERSION) {
      throw new HgError("abort", `.hg/${entry.file} was written by a later release`, {
        hint: "upgrade Amalgam",
      });
    }
    if (!records.every(isWellFormed)) {
      throw new HgError("abort", `.hg/${entry.file} is damaged`, {
        hint: "delete it to forget that operation",
      });
    }
    return records[0]?.type === "start" ? (records as Event[]) : [];
  }

  /** Copies changesets into a bundle beside the entry. */
  save(entry: Entry, changesets: readonly Changeset[]): Saved | undefined {
    if (changesets.length === 0) return undefined;
    const bundle = `${entry.file.slice(FOLDER.length + 1).split(".")[0]}-${changesets[0].shortId}.hg`;
    this.repo.writeBundle(`${FOLDER}/${bundle}`, changesets);
    return { bundle, changesets: changesets.map(outlineOf) };
  }

  /** Forgets the oldest operations. What an undo removed has no other copy, and moves to `strip-backup`. */
  prune(limit: number): void {
    const { metadata } = this.repo;
    for (const entry of this.entries().slice(limit)) {
      for (const event of this.read(entry)) {
        const bundle = "saved" in event && event.saved && `${FOLDER}/${event.saved.bundle}`;
        if (!bundle || !metadata.exists(bundle)) continue;
        const isOnlyCopy = event.type === "undone" && entry.status !== "done";
        if (isOnlyCopy)
          metadata.rename(bundle, bundle.replace(FOLDER, "strip-backup").replace(/\.hg$/, "-undo.hg"));
        else metadata.remove(bundle);
      }
      metadata.remove(entry.file);
    }
  }
}
