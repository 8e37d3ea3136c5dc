// A shelf is three files in .hg/shelved: NAME.hg, a bundle of the shelved changeset and its unpublished
// ancestors; NAME.patch, that changeset as an exported patch; and NAME.shelve, with `node=` and its id.

import { compareText, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import type { Directory } from "@amalgam/base/platform/directory";
import { collect, readFileChunks } from "@amalgam/base/streams/chunks";
import { writeBundleFile } from "../bundle/write.ts";
import { EXACT_DIFF } from "../diff/options.ts";
import { diffPieces } from "../diff/print.ts";
import { diffTrees } from "../diff/trees.ts";
import type { Changeset } from "../history/changeset.ts";
import type { NamedHistory } from "../names/named-history.ts";
import { formatExportHeader } from "../patch/export.ts";
import { PUBLIC } from "../storage/phase.ts";

const EXTENSIONS = ["patch", "hg", "shelve"];
const LONGEST_HEADER = 65536;

export interface Shelf {
  readonly name: string;
  /** When it was written, in seconds. */
  readonly time: number;
}

function isShelf(folder: Directory, name: string): boolean {
  return !name.includes("/") && folder.exists(`${name}.patch`) && folder.exists(`${name}.hg`);
}

function newestFirst(folder: Directory): Shelf[] {
  const names = folder
    .list()
    .flatMap((file) => (file.endsWith(".patch") ? file.slice(0, -".patch".length) : []));
  return names
    .filter((name) => isShelf(folder, name))
    .map((name) => ({ name, time: (folder.stat(`${name}.patch`)?.mtimeMs ?? 0) / 1000 }))
    .sort((left, right) => right.time - left.time || compareText(right.name, left.name));
}

function unpublishedAncestry(changeset: Changeset): Set<number> {
  const { changelog, phases } = changeset.repo;
  const revs = new Set([changeset.rev]);
  for (const rev of revs) {
    for (const parent of [changelog.parent1(rev), changelog.parent2(rev)]) {
      if (phases.of(parent) !== PUBLIC) revs.add(parent);
    }
  }
  return revs;
}

export class Shelves {
  private readonly folder: Directory;
  private readonly backups: Directory;

  constructor(private readonly repo: NamedHistory) {
    this.folder = repo.metadata.subdirectory("shelved");
    this.backups = repo.metadata.subdirectory("shelve-backup");
  }

  /** Newest first. */
  list(): Shelf[] {
    return newestFirst(this.folder);
  }

  has(name: string): boolean {
    return isShelf(this.folder, name);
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
    const label = ui.encoding
      .toLocal(bookmarks.active ?? workingCopy.parent1.branch)
      .replace(/^\.|[/\\]/g, "_");
    let name = label;
    for (let count = 1; this.has(name); count++) name = `${label}-${String(count).padStart(2, "0")}`;
    return name;
  }

  patch(name: string): Buffer {
    return this.folder.read(`${name}.patch`);
  }

  /** Enough of the patch for its header and the first line of its message. */
  startOfPatch(name: string): string {
    return toText(collect(readFileChunks(this.folder.pathOf(`${name}.patch`), LONGEST_HEADER)));
  }

  bundlePath(name: string): string {
    return this.folder.pathOf(`${name}.hg`);
  }

  /** The shelves of old versions name their changeset only in the patch. */
  changesetId(name: string): NodeId | undefined {
    const recorded = /^node=([0-9a-f]{40})$/m.exec(this.folder.readTextIfExists(`${name}.shelve`) ?? "");
    return (recorded ?? /^# Node ID ([0-9a-f]{40})$/m.exec(this.startOfPatch(name)))?.[1];
  }

  /** The shelf is safely on the disk when this returns. */
  save(name: string, changeset: Changeset): void {
    const { repo, folder } = this;
    const { user, date, branch, id, message, parent1 } = changeset;
    const header = formatExportHeader(
      { user, date, branch, id, message, parents: [parent1.id] },
      repo.ui.encoding,
    );
    const patch = diffPieces(diffTrees(parent1, changeset, EXACT_DIFF), header);
    folder.makeDirectory("");
    writeBundleFile(repo, this.bundlePath(name), unpublishedAncestry(changeset), {
      source: "shelve",
      caches: false,
    });
    folder.write(`${name}.shelve`, `node=${id}\n`, { durable: true });
    folder.write(`${name}.patch`, patch, { durable: true });
  }

  /** Moves a shelf to .hg/shelve-backup, and drops the oldest backups beyond `shelve.maxbackups`. */
  retire(name: string): void {
    const isTaken = (base: string) =>
      EXTENSIONS.some((extension) => this.backups.exists(`${base}.${extension}`));
    let backup = name;
    for (let count = 1; isTaken(backup); count++) backup = `${name}-${count}`;
    for (const extension of EXTENSIONS.filter((each) => this.folder.exists(`${name}.${each}`))) {
      this.repo.metadata.rename(`shelved/${name}.${extension}`, `shelve-backup/${backup}.${extension}`);
    }
    this.dropOldBackups();
  }

  private dropOldBackups(): void {
    const limit = Math.max(0, this.repo.config.integer("shelve", "maxbackups", 10));
    const backups = newestFirst(this.backups);
    // The order of those from the same second as the oldest one that is kept may be wrong, so they stay too.
    const boundary = Math.floor(backups[limit - 1]?.time ?? Number.NaN);
    for (const { name, time } of backups.slice(limit)) {
      if (Math.floor(time) === boundary) continue;
      for (const extension of EXTENSIONS) this.backups.remove(`${name}.${extension}`);
    }
  }
}
