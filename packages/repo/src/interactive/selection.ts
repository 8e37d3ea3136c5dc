// What the full-screen selector offers: a tree of files, hunks and changed lines, and which of them are taken.
import type { FileDiff } from "@amalgam/text/patch/file-diff";
import type { Hunk } from "@amalgam/text/patch/hunk";
import { narrowHunk, reverseHunk, splitHunk } from "@amalgam/text/patch/split";
import { type ChosenFile, changesWithoutHunks, type Operation } from "./prompts.ts";

export interface FileItem {
  readonly kind: "file";
  readonly diff: FileDiff;
  readonly children: HunkItem[];
  isFolded: boolean;
  /** Of what changes besides its hunks, such as its name. */
  isTaken: boolean;
  isEdited: boolean;
}

export interface HunkItem {
  readonly kind: "hunk";
  readonly parent: FileItem;
  readonly hunk: Hunk;
  readonly children: LineItem[];
  isFolded: boolean;
}

export interface LineItem {
  readonly kind: "line";
  readonly parent: HunkItem;
  /** Among all the lines of its hunk. */
  readonly index: number;
  isTaken: boolean;
}

export type Item = FileItem | HunkItem | LineItem;

export function hunkItem(parent: FileItem, hunk: Hunk): HunkItem {
  const item: HunkItem = { kind: "hunk", parent, hunk, children: [], isFolded: false };
  for (const [index, line] of hunk.lines.entries())
    if (line[0] !== " ") item.children.push({ kind: "line", parent: item, index, isTaken: true });
  return item;
}

export function fileItem(diff: FileDiff): FileItem {
  const file: FileItem = { kind: "file", diff, children: [], isFolded: true, isTaken: true, isEdited: false };
  for (const hunk of diff.hunks.flatMap(splitHunk)) file.children.push(hunkItem(file, hunk));
  return file;
}

export function fileOf(item: Item): FileItem {
  return item.kind === "file" ? item : fileOf(item.parent);
}

export function isAllOrNothing({ binary, after }: FileDiff): boolean {
  return Boolean(binary) || !after;
}

/** From top to bottom. */
export function listItems(files: readonly FileItem[], which: "all" | "unfolded"): Item[] {
  const items: Item[] = [];
  const visit = (item: Item) => {
    items.push(item);
    if (item.kind !== "line" && (which === "all" || !item.isFolded)) item.children.forEach(visit);
  };
  files.forEach(visit);
  return items;
}

/** The smallest things that are taken or left with an item. */
function partsOf(item: Item): (FileItem | LineItem)[] {
  const file = fileOf(item);
  if (isAllOrNothing(file.diff)) return [file];
  if (item.kind !== "file") return item.kind === "line" ? [item] : item.children;
  const lines = item.children.flatMap(({ children }) => children);
  return changesWithoutHunks(item.diff) ? [item, ...lines] : lines;
}

export function shareTaken(item: Item): "all" | "some" | "none" {
  const parts = partsOf(item);
  if (!parts.some(({ isTaken }) => isTaken)) return "none";
  return parts.every(({ isTaken }) => isTaken) ? "all" : "some";
}

export function setTaken(item: Item, isTaken: boolean): void {
  for (const part of partsOf(item)) part.isTaken = isTaken;
  // A line cannot be taken without its file's new name or flag.
  if (isTaken) fileOf(item).isTaken = true;
}

export function invert(file: FileItem): void {
  const parts = partsOf(file);
  const left = parts.filter(({ isTaken }) => !isTaken);
  setTaken(file, false);
  for (const part of left) setTaken(part, true);
}

/** A hunk that is to be discarded is applied backwards. Turning it twice gives it back. */
export function asApplied(hunk: Hunk, operation: Operation): Hunk {
  return operation === "discard" ? reverseHunk(hunk) : hunk;
}

export function takenHunks(file: FileItem, operation: Operation): Hunk[] {
  let growth = 0;
  return file.children.flatMap((item) => {
    const left = new Set(item.children.filter(({ isTaken }) => !isTaken).map(({ index }) => index));
    const whole = asApplied(item.hunk, operation);
    const narrowed = narrowHunk(whole, left);
    const newStart = whole.newStart + growth;
    growth += narrowed.newLength - whole.newLength;
    return left.size === item.children.length ? [] : asApplied({ ...narrowed, newStart }, operation);
  });
}

export function takenFiles(files: readonly FileItem[], operation: Operation): ChosenFile[] {
  return files
    .filter((file) => shareTaken(file) !== "none")
    .map((file) => ({ diff: file.diff, hunks: takenHunks(file, operation) }));
}
