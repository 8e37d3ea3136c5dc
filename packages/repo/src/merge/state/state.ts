import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { isNodeId, type NodeId, NULL_ID } from "@amalgam/base/node-id";
import type { History } from "../../history/history.ts";
import type { FileFlag } from "../../history/tree.ts";
import { damagedMergeState, type MergeRecord, readMergeRecords, writeMergeRecords } from "./format.ts";

/** What the local side, the other side and their ancestor are called in prompts and markers. */
export type MergeLabels = readonly [local: string, other: string, base?: string];

/** A file whose versions have to be combined. */
export interface FileConflict {
  readonly kind: "file";
  resolved: boolean;
  /** The name under .hg/merge of the local version. `NULL_ID` if there is none. */
  readonly localKey: string;
  readonly localPath: string;
  readonly localFlag: FileFlag;
  readonly ancestorPath: string;
  /** `NULL_ID` if the ancestor lacks the file. */
  readonly ancestorId: NodeId;
  readonly otherPath: string;
  /** `NULL_ID` if the other side lacks the file. */
  readonly otherId: NodeId;
}

/** A name that is a file on one side and a directory on the other. */
export interface PathConflict {
  readonly kind: "path";
  resolved: boolean;
  readonly renamedTo: string;
  /** Whose file it was: the local side's or the remote one's. */
  readonly origin: "l" | "r";
}

export type MergeEntry = FileConflict | PathConflict;

/**
 * Notes on paths, by path and key. A commit reads two: `filenode-source` is `other` for a file taken whole
 * from the other side, and `merged` is `yes` for one that was merged.
 */
export type MergeExtras = Map<string, Map<string, string>>;

export function setExtra(extras: MergeExtras, path: string, key: string, value: string): void {
  extras.set(path, (extras.get(path) ?? new Map()).set(key, value));
}

export function entryStatus(entry: MergeEntry): string {
  return (entry.kind === "path" ? "p" : "") + (entry.resolved ? "r" : "u");
}

function entryRecord(path: string, entry: MergeEntry): MergeRecord {
  if (entry.kind === "path") return ["P", [path, entryStatus(entry), entry.renamedTo, entry.origin]];
  const { localKey, localPath, ancestorPath, ancestorId, otherPath, otherId, localFlag } = entry;
  return [
    localKey === NULL_ID || otherId === NULL_ID ? "C" : "F",
    [path, entryStatus(entry), localKey, localPath, ancestorPath, ancestorId, otherPath, otherId, localFlag],
  ];
}

function parseEntry(type: string, [status, ...fields]: readonly string[]): MergeEntry {
  if (fields.length !== (type === "P" ? 2 : 7)) throw damagedMergeState();
  const resolved = status.endsWith("r");
  if (type === "P")
    return { kind: "path", resolved, renamedTo: fields[0], origin: fields[1] === "l" ? "l" : "r" };
  const [localKey, localPath, ancestorPath, ancestorId, otherPath, otherId, flag] = fields;
  if (!isNodeId(localKey)) throw damagedMergeState();
  const localFlag = flag === "x" || flag === "l" ? flag : "";
  return {
    kind: "file",
    resolved,
    localKey,
    localPath,
    localFlag,
    ancestorPath,
    ancestorId,
    otherPath,
    otherId,
  };
}

/** The files of the merge under way, and which of them the user has resolved. */
export class MergeState {
  readonly entries = new Map<string, MergeEntry>();
  readonly extras: MergeExtras = new Map();
  /** Whether it was read from the older of its two files. */
  isOldFormat = false;

  constructor(
    private readonly repo: History,
    public localId: NodeId = NULL_ID,
    public otherId: NodeId = NULL_ID,
    public labels?: MergeLabels,
  ) {}

  /** The saved state, which is empty if there is none. */
  static read(repo: History): MergeState {
    const state = new MergeState(repo);
    const secondParent = () => repo.workingCopy.parents.at(-1)?.id ?? NULL_ID;
    const { records, isOldFormat } = readMergeRecords(repo.metadata, secondParent);
    state.isOldFormat = isOldFormat;
    const unknown = records.filter((record) => !state.load(record)).map(([type]) => type);
    if (unknown.length === 0) return state;
    throw new HgError(
      "abort",
      `unsupported merge state records: ${sortedText(new Set(unknown)).join(", ")}`,
      {
        hint: "see https://mercurial-scm.org/wiki/MergeStateRecords for more information",
      },
    );
  }

  /** Forgets the saved state and the saved versions of files. */
  static clear(repo: History): void {
    repo.metadata.removeTree("merge");
  }

  get isActive(): boolean {
    return this.entries.size > 0 || this.extras.size > 0;
  }

  /** Sorted. */
  paths(): string[] {
    return sortedText(this.entries.keys());
  }

  /** Sorted. */
  unresolved(): string[] {
    return this.paths().filter((path) => !this.entries.get(path)?.resolved);
  }

  /** Refuses to go on, as before a commit, while there are conflicts. */
  requireResolved(): void {
    if (this.unresolved().length > 0) {
      throw new HgError("state", "unresolved merge conflicts (see 'hg help resolve')");
    }
  }

  save(): void {
    const records: MergeRecord[] = [
      ["L", [this.localId]],
      ["O", [this.otherId]],
    ];
    for (const [path, entry] of this.entries) records.push(entryRecord(path, entry));
    for (const path of sortedText(this.extras.keys())) {
      records.push(["f", [path, ...[...(this.extras.get(path) ?? [])].flat()]]);
    }
    if (this.labels) records.push(["l", this.labels.filter((label) => label !== undefined)]);
    writeMergeRecords(this.repo.metadata, records);
  }

  /** False for a record that must be understood and is not. */
  private load([type, [first, ...rest]]: MergeRecord): boolean {
    if (type === "L") this.localId = first;
    else if (type === "O") this.otherId = first;
    else if (type === "F" || type === "C" || type === "P") this.entries.set(first, parseEntry(type, rest));
    else if (type === "l") this.labels = rest.length > 0 ? [first, rest[0], rest[1] || undefined] : undefined;
    else if (type === "f") {
      for (let at = 0; at + 1 < rest.length; at += 2) setExtra(this.extras, first, rest[at], rest[at + 1]);
    } else return /[a-zDm]/.test(type);
    return true;
  }
}
