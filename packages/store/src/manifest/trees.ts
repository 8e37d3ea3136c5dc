// With tree manifests each folder has a revlog of its own, `meta/FOLDER/00manifest`, and the root has the usual
// one. A revision lists the folder's files as a flat manifest does, and its subfolders with the flag `t` and the
// id of their revision. Folders are named here by their prefix: `a/b/`, or nothing for the root.

import { BoundedCache } from "@amalgam/base/bounded-cache";
import { sortedText, toBytes, toText } from "@amalgam/base/bytes";
import { type NodeId, NULL_ID } from "@amalgam/base/node-id";
import { directoriesOf } from "@amalgam/match/paths";
import type { RevlogContext } from "../revlog/context.ts";
import { type Ancestry, Revlog } from "../revlog/revlog.ts";
import type { Transaction } from "../transaction/transaction.ts";
import { type FileFlag, type ManifestEntry, malformed } from "./lines.ts";
import { type ManifestDifference, manifestDelta } from "./manifest.ts";

/** What a folder holds. The name of a subfolder ends in a slash. */
export type Listing = ReadonlyMap<string, ManifestEntry>;

type Changes = ReadonlyMap<string, ManifestEntry | undefined>;

const LINE = /^([^\0]+)\0([0-9a-f]{40})([xlt]?)$/s;
const CACHED_REVLOG_BYTES = 16 << 20;
const CACHED_ENTRIES = 100_000;
const NOTHING: Listing = new Map();

export function isFolder(name: string): boolean {
  return name.endsWith("/");
}

export function parseListing(text: Buffer): Listing {
  const listing = new Map<string, ManifestEntry>();
  const lines = toText(text).split("\n");
  if (lines.pop() !== "") throw malformed();
  for (const line of lines) {
    const [, name, id, flag] = LINE.exec(line) ?? [];
    if (name === undefined) throw malformed();
    listing.set(flag === "t" ? `${name}/` : name, { id, flag: flag === "t" ? "" : (flag as FileFlag) });
  }
  return listing;
}

/** The lines are in the order of the names without their slashes. */
function formatListing(listing: Listing): Buffer {
  const lines = Array.from(listing, ([name, { id, flag }]) =>
    isFolder(name) ? `${name.slice(0, -1)}\0${id}t\n` : `${name}\0${id}${flag}\n`,
  );
  return toBytes(sortedText(lines).join(""));
}

function isSame(left: ManifestEntry | undefined, right: ManifestEntry | undefined): boolean {
  return left?.id === right?.id && left?.flag === right?.flag;
}

/** The name in a folder that a path starts with. */
function firstName(path: string): string {
  return path.slice(0, path.indexOf("/") + 1) || path;
}

export function folderRevlogName(folder: string): string {
  return `meta/${folder}00manifest`;
}

/** The folder whose revlog, or revlog's file, has this name. */
export function folderOfRevlog(name: string): string | undefined {
  return /^meta\/(.+\/)00manifest(?:\.[id])?$/s.exec(name)?.[1];
}

/** The folders above these files, but for the root. */
export function foldersOf(paths: Iterable<string>): string[] {
  return sortedText(directoriesOf(paths)).flatMap((folder) => (folder === "" ? [] : `${folder}/`));
}

export class Trees {
  private readonly revlogs = new BoundedCache<string, Revlog>(CACHED_REVLOG_BYTES, 64);
  private readonly listings = new BoundedCache<NodeId, Listing>(CACHED_ENTRIES, 64);

  /** @param isKept Whether the store has a folder's revlog. Any other folder is an entry that cannot be opened. */
  constructor(
    private readonly context: RevlogContext,
    private readonly root: Revlog,
    readonly isKept: (folder: string) => boolean,
  ) {}

  /** Empty if the folder has no history. Ask again rather than keep it across writes. */
  revlog(folder: string): Revlog {
    if (folder === "") return this.root;
    const name = folderRevlogName(folder);
    let revlog = this.context.changed.get(name) ?? this.revlogs.get(name);
    if (revlog?.isSuperseded !== false) {
      revlog = new Revlog(this.context, name, { kind: "file", makeDelta: manifestDelta });
      this.revlogs.set(name, revlog, 8192 + revlog.indexSize);
    }
    return revlog;
  }

  refresh(): void {
    this.revlogs.clear();
  }

  list(folder: string, id: NodeId = NULL_ID): Listing {
    if (id === NULL_ID) return NOTHING;
    let listing = this.listings.get(id);
    if (!listing) {
      const revlog = this.revlog(folder);
      listing = parseListing(revlog.read(revlog.rev(id)));
      this.listings.set(id, listing, listing.size + 1);
    }
    return listing;
  }

  /** The lines of the flat manifest that has the same files. */
  flatten(id: NodeId, folder = "", texts: Buffer[] = []): Buffer[] {
    const listing = this.list(folder, id);
    let lines = "";
    for (const name of sortedText(listing.keys())) {
      const entry = listing.get(name) as ManifestEntry;
      if (isFolder(name) && this.isKept(folder + name)) {
        texts.push(toBytes(lines));
        lines = "";
        this.flatten(entry.id, folder + name, texts);
      } else lines += `${folder}${name}\0${entry.id}${entry.flag}\n`;
    }
    texts.push(toBytes(lines));
    return texts;
  }

  /** What differs between two roots, in no order. It opens only the folders that differ. */
  compare(baseId: NodeId, id: NodeId): Map<string, ManifestDifference> {
    const differences = new Map<string, ManifestDifference>();
    const descend = (folder: string, leftId?: NodeId, rightId?: NodeId) => {
      const [left, right] = [this.list(folder, leftId), this.list(folder, rightId)];
      for (const name of new Set([...left.keys(), ...right.keys()])) {
        const [path, before, after] = [folder + name, left.get(name), right.get(name)];
        if (isSame(before, after)) continue;
        if (isFolder(name) && this.isKept(path)) descend(path, before?.id, after?.id);
        else {
          // A root from the time before trees lists whole paths, so each side may meet the file in its own place.
          const met = differences.get(path);
          const difference = { before: before ?? met?.before, after: after ?? met?.after };
          if (isSame(difference.before, difference.after)) differences.delete(path);
          else differences.set(path, difference);
        }
      }
    };
    descend("", baseId, id);
    return differences;
  }

  /** Visits the revisions of folders that a root has and none of its parents. `visit` says whether to go below one. */
  forEachNew(
    id: NodeId,
    parents: readonly (NodeId | undefined)[],
    visit: (folder: string, id: NodeId) => boolean,
    folder = "",
  ): void {
    const earlier = parents.map((parent) => this.list(folder, parent));
    for (const [name, entry] of this.list(folder, id)) {
      if (!isFolder(name)) continue;
      const [path, ids] = [folder + name, earlier.map((listing) => listing.get(name)?.id)];
      if (!ids.includes(entry.id) && visit(path, entry.id) && this.isKept(path))
        this.forEachNew(entry.id, ids, visit, path);
    }
  }

  /** Stores the first parent's files with some changes, and gives the root's id. */
  write(changes: Changes, ancestry: Ancestry, transaction: Transaction): NodeId {
    const text = this.writeBelow("", changes, ancestry, transaction);
    return this.root.add({ ...ancestry, text }, transaction);
  }

  /** Stores a folder's subfolders, and gives its own text. The choice of parents is part of the hash. */
  private writeBelow(folder: string, changes: Changes, ancestry: Ancestry, transaction: Transaction): Buffer {
    const [first, second] = [this.list(folder, ancestry.parent1), this.list(folder, ancestry.parent2)];
    const listing = new Map<string, ManifestEntry>();
    const below = new Map<string, Map<string, ManifestEntry | undefined>>();
    const place = (entry: ManifestEntry | undefined, path: string) => {
      const name = firstName(path);
      if (name !== path) below.set(name, (below.get(name) ?? new Map()).set(path.slice(name.length), entry));
      else if (entry) listing.set(name, entry);
      else listing.delete(name);
    };
    first.forEach(place);
    changes.forEach(place);
    for (const [name, inside] of below) {
      const [parent1 = NULL_ID, parent2 = NULL_ID] = [first.get(name)?.id, second.get(name)?.id];
      const text = this.writeBelow(folder + name, inside, { ...ancestry, parent1, parent2 }, transaction);
      if (text.length === 0) listing.delete(name);
      else {
        const id = this.store(folder + name, text, { ...ancestry, parent1, parent2 }, transaction);
        listing.set(name, { id, flag: "" });
      }
    }
    return formatListing(listing);
  }

  /** A folder that is just as one of its parents has it keeps that revision. */
  private store(folder: string, text: Buffer, ancestry: Ancestry, transaction: Transaction): NodeId {
    const revlog = this.revlog(folder);
    const parents = [ancestry.parent1, ancestry.parent2].filter((id) => id !== NULL_ID);
    const [parent1 = NULL_ID, parent2 = NULL_ID] = parents;
    return (
      parents.find((id) => revlog.read(revlog.rev(id)).equals(text)) ??
      revlog.add({ parent1, parent2, linkRev: ancestry.linkRev, text }, transaction)
    );
  }
}
