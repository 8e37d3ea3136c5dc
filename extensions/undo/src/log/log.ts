// The log's folder in the store. It is changed only under the store's lock, and `save` makes a change count.
import { HgError, type MetadataFiles, type Repository } from "amalgam-hg";
import {
  type Entry,
  FORMAT_VERSION,
  type Index,
  type Mirror,
  now,
  type Status,
  type Step,
} from "./format.ts";
import { isIndex, isStep, parseObject } from "./shapes.ts";

export const FOLDER = "operation-log";
export const INDEX = `${FOLDER}/index`;
export const EMPTY_MIRROR: Mirror = { parts: [], tail: "" };

export class DamagedLog extends HgError {}

function readIndex(files: MetadataFiles): Index | undefined {
  const contents = files.read(INDEX);
  if (!contents) return undefined;
  const index = parseObject(contents);
  if (Number(index?.version) > FORMAT_VERSION) {
    throw new HgError("abort", `${files.pathOf(INDEX)} was written by a later release`, {
      hint: "upgrade Amalgam",
    });
  }
  if (isIndex(index)) return index as unknown as Index;
  throw new DamagedLog("abort", `${files.pathOf(INDEX)} is damaged`, {
    hint: "delete it to start a new log",
  });
}

function newIndex(files: MetadataFiles): Index {
  // Whatever an earlier log left in the folder keeps its name.
  const serial = files.list(FOLDER).reduce((last, name) => Math.max(last, Number.parseInt(name, 10) || 0), 0);
  const mirrors = { changesets: EMPTY_MIRROR, markers: EMPTY_MIRROR, phaseRoots: EMPTY_MIRROR };
  const view = { ...mirrors, bookmarks: {}, workingCopies: {} };
  return { version: FORMAT_VERSION, serial, parts: 0, time: now(), view, entries: [] };
}

export class OperationLog {
  readonly files: MetadataFiles;
  readonly index: Index;
  /** Whether there is no view yet. */
  isNew: boolean;
  hasChanges = false;
  private readonly cleanups: (() => void)[] = [];

  constructor(readonly repo: Repository) {
    this.files = repo.storage.files;
    const index = readIndex(this.files);
    this.isNew = !index;
    this.index = index ?? newIndex(this.files);
  }

  pathOf(name: string): string {
    return this.files.pathOf(`${FOLDER}/${name}`);
  }

  read(name: string): Uint8Array | undefined {
    return this.files.read(`${FOLDER}/${name}`);
  }

  write(name: string, contents: Uint8Array | string): void {
    this.files.write(`${FOLDER}/${name}`, contents);
  }

  steps(entry: Entry): Step[] {
    const read = (name: string) => {
      const step = parseObject(this.read(name) ?? "");
      if (isStep(step)) return step as unknown as Step;
      throw new DamagedLog("abort", `${this.pathOf(name)} is damaged`, {
        hint: "delete it to forget that operation",
      });
    };
    const names = entry.files.filter((name) => name.endsWith(".json"));
    // Without one of its steps, an undo could remove what it cannot bring back.
    return names.every((name) => this.files.exists(`${FOLDER}/${name}`)) ? names.map(read) : [];
  }

  /** A name for a bundle that is to belong to the next step or change of status. */
  bundleName(label: string): string {
    return `${this.index.serial + 1}-${label}.hg`;
  }

  newEntry(time = now()): Entry {
    return { id: this.index.serial + 1, changed: 0, time, status: "done", files: [] };
  }

  addStep(entry: Entry, step: Step, bundles: readonly string[] = []): void {
    this.setStatus(entry, entry.status);
    const name = `${entry.changed}.json`;
    this.write(name, JSON.stringify(step));
    entry.files.push(name, ...bundles);
    if (step.data) entry.hasData = true;
  }

  /** Also makes the entry the newest. */
  setStatus(entry: Entry, status: Status): void {
    entry.status = status;
    entry.changed = ++this.index.serial;
    this.index.entries = [...this.index.entries.filter((other) => other !== entry), entry];
    this.hasChanges = true;
  }

  /** For clearing away files, which has to wait until the index no longer names them. */
  afterSaving(cleanup: () => void): void {
    this.cleanups.push(cleanup);
  }

  save(): void {
    if (!this.hasChanges) return;
    this.index.time = now();
    this.files.write(INDEX, JSON.stringify(this.index));
    this.hasChanges = this.isNew = false;
    for (const cleanup of this.cleanups.splice(0)) cleanup();
  }
}
