// A shelf is three files in .hg/shelved: NAME.hg, a bundle of the shelved changeset and its unpublished
// ancestors; NAME.patch, that changeset as an exported patch; and NAME.shelve, with `node=` and its id.
import { type Changeset, HgError, platform, type Repository, toBytes, toText } from "amalgam-hg";
import { quietly } from "./temporary-commits.ts";

const SHELVED = "shelved";
const BACKUPS = "shelve-backup";
const LONGEST_HEADER = 65536;
const EXTENSIONS = ["patch", "hg", "shelve"];

export interface Shelf {
  readonly name: string;
  /** When it was written, in seconds. */
  readonly time: number;
}

function unpublishedAncestry(changeset: Changeset): Changeset[] {
  const found = new Map([[changeset.id, changeset]]);
  for (const { parents } of found.values()) {
    for (const parent of parents) if (parent.phase !== "public") found.set(parent.id, parent);
  }
  return [...found.values()];
}

export class Shelves {
  constructor(private readonly repo: Repository) {}

  /** Newest first. */
  list(folder = SHELVED): Shelf[] {
    const { metadata } = this.repo;
    const timeOf = (name: string) =>
      platform.files.info(metadata.pathOf(`${folder}/${name}.patch`))?.modified ?? 0;
    return metadata
      .list(folder)
      .flatMap((file) => (file.endsWith(".patch") ? file.slice(0, -".patch".length) : []))
      .filter((name) => this.has(name, folder))
      .map((name) => ({ name, time: timeOf(name) }))
      .sort(
        (left, right) => right.time - left.time || Buffer.compare(toBytes(right.name), toBytes(left.name)),
      );
  }

  names(): string[] {
    return this.list().map(({ name }) => name);
  }

  has(name: string, folder = SHELVED): boolean {
    const exists = (extension: string) => this.repo.metadata.exists(`${folder}/${name}.${extension}`);
    return !name.includes("/") && exists("patch") && exists("hg");
  }

  require(name: string): void {
    if (!this.has(name)) throw new HgError("input", `shelved change '${name}' not found`);
  }

  /** Checks the name that the user chose, or makes one from the active bookmark or the branch. */
  nameForNew(chosen: string | undefined): string {
    const refuse = (message: string) => new HgError("abort", message);
    if (chosen && this.has(chosen)) throw refuse(`a shelved change named '${chosen}' already exists`);
    if (chosen && /[/\\]/.test(chosen)) throw refuse("shelved change names can not contain slashes");
    if (chosen?.startsWith(".")) throw refuse("shelved change names can not start with '.'");
    if (chosen) return chosen;
    const { bookmarks, workingCopy, ui } = this.repo;
    const label = ui.toLocal(bookmarks.active ?? workingCopy.parent.branch).replace(/^\.|[/\\]/g, "_");
    let name = label;
    for (let count = 1; this.has(name); count++) name = `${label}-${String(count).padStart(2, "0")}`;
    return name;
  }

  patch(name: string): Uint8Array {
    return this.read(`${name}.patch`);
  }

  /** Enough of the patch for its header and the first line of its message. */
  startOfPatch(name: string): string {
    const [first] = platform.files.readPieces(this.repo.metadata.pathOf(`${SHELVED}/${name}.patch`));
    return first ? toText(first.subarray(0, LONGEST_HEADER)) : "";
  }

  /** The shelved changeset, which is added to the repository unless that has it. */
  restore(name: string): Changeset {
    const { repo } = this;
    // The shelves of old versions name their changeset only in the patch.
    const recorded = /^node=([0-9a-f]{40})$/m.exec(toText(this.read(`${name}.shelve`)));
    const id = (recorded ?? /^# Node ID ([0-9a-f]{40})$/m.exec(this.startOfPatch(name)))?.[1];
    const find = () => (id === undefined ? undefined : repo.find(id));
    if (!find()) quietly(repo, () => repo.restoreBackup(`${SHELVED}/${name}.hg`, "unshelve"));
    const shelved = find();
    if (shelved) return shelved;
    throw new HgError("abort", `shelved change '${name}' is damaged: its bundle lacks its changeset`);
  }

  /** The shelf is safely on the disk when this returns. */
  save(name: string, changeset: Changeset): void {
    const { metadata, patches, storage } = this.repo;
    const base = `${SHELVED}/${name}`;
    storage.bundles.write(metadata.pathOf(`${base}.hg`), unpublishedAncestry(changeset), {
      compact: true,
      operation: "shelve",
    });
    metadata.write(`${base}.shelve`, `node=${changeset.id}\n`, { durable: true });
    patches.save(`${base}.patch`, changeset);
  }

  /** Moves a shelf to .hg/shelve-backup, and drops the oldest backups beyond `shelve.maxbackups`. */
  retire(name: string): void {
    const { metadata } = this.repo;
    const isTaken = (base: string) =>
      EXTENSIONS.some((each) => metadata.exists(`${BACKUPS}/${base}.${each}`));
    let backup = name;
    for (let count = 1; isTaken(backup); count++) backup = `${name}-${count}`;
    for (const extension of EXTENSIONS.filter((each) => metadata.exists(`${SHELVED}/${name}.${each}`))) {
      metadata.rename(`${SHELVED}/${name}.${extension}`, `${BACKUPS}/${backup}.${extension}`);
    }
    this.dropOldBackups();
  }

  private read(file: string): Uint8Array {
    return this.repo.metadata.read(`${SHELVED}/${file}`) ?? new Uint8Array();
  }

  private dropOldBackups(): void {
    const { config, metadata } = this.repo;
    const limit = Math.max(0, config.integer("shelve", "maxbackups") ?? 10);
    const backups = this.list(BACKUPS);
    // The order of those from the same second as the oldest one that is kept may be wrong, so they stay too.
    const boundary = Math.floor(backups[limit - 1]?.time ?? Number.NaN);
    for (const { name, time } of backups.slice(limit)) {
      if (Math.floor(time) === boundary) continue;
      for (const extension of EXTENSIONS) metadata.remove(`${BACKUPS}/${name}.${extension}`);
    }
  }
}
