// The selector's cursor, and the keys that move it, fold and choose.
import type { PythonRegex } from "@amalgam/base/python-regex";
import { type FileItem, fileOf, type Item, invert, listItems, setTaken, shareTaken } from "./selection.ts";

export class Cursor {
  item: Item;
  private lastToggled: Item | undefined;
  private lastGaveAll = true;

  constructor(readonly files: readonly FileItem[]) {
    this.item = files[0];
  }

  /** Other keys do nothing. */
  press(key: string): void {
    const { item } = this;
    if (key === "j" || key === "down") this.step(1);
    else if (key === "k" || key === "up") this.step(-1);
    else if (key === "J" || key === "pagedown") this.item = this.following(item) ?? item;
    else if (key === "K" || key === "pageup") this.item = this.sibling(item, -1) ?? parentOf(item);
    else if (key === "l" || key === "right") this.enter();
    else if (key === "h" || key === "left") this.leave();
    else if (key === "H" || key === "shift-left") this.leaveFile();
    else if (key === "g" || key === "home") this.step(Number.NEGATIVE_INFINITY);
    else if (key === "G" || key === "end") this.step(Number.POSITIVE_INFINITY);
    else if (key === "f" && item.kind !== "line") item.isFolded = !item.isFolded;
    else if (key === "F") this.foldParent();
    else if (key === "x" || key === " ") this.toggle();
    else if (key === "enter") this.toggleAndAdvance();
    else if (key === "X") this.toggleRange();
    else if (key === "A") this.toggleAll();
    else if (key === "a") this.files.forEach(invert);
  }

  /** Goes to the next name or changed line that matches, around the ends and into folds. Gives whether there is one. */
  find(pattern: PythonRegex, direction: 1 | -1): boolean {
    const items = listItems(this.files, "all");
    if (direction < 0) items.reverse();
    const next = items.indexOf(this.item) + 1;
    const matches = (item: Item) =>
      item.kind === "line"
        ? pattern.test(item.parent.hunk.lines[item.index].slice(1))
        : item.kind === "file" && pattern.test(item.diff.path);
    const found = items.slice(next).find(matches) ?? items.find(matches);
    if (found?.kind === "line") found.parent.isFolded = found.parent.parent.isFolded = false;
    this.item = found ?? this.item;
    return found !== undefined;
  }

  private step(distance: number): void {
    const items = listItems(this.files, "unfolded");
    this.item = items[Math.max(0, Math.min(items.indexOf(this.item) + distance, items.length - 1))];
  }

  private sibling(item: Item, distance: number): Item | undefined {
    const siblings: readonly Item[] = item.kind === "file" ? this.files : item.parent.children;
    return siblings[siblings.indexOf(item) + distance];
  }

  private following(item: Item): Item | undefined {
    return this.sibling(item, 1) ?? (item.kind === "file" ? undefined : this.following(item.parent));
  }

  private enter(): void {
    if (this.item.kind === "line") return;
    this.item.isFolded = false;
    this.item = this.item.children[0] ?? this.item;
  }

  private leave(): void {
    if (this.item.kind !== "line" && !this.item.isFolded) this.item.isFolded = true;
    else this.item = parentOf(this.item);
  }

  private leaveFile(): void {
    if (this.item.kind === "file") this.item.isFolded = true;
    this.item = fileOf(this.item);
  }

  private foldParent(): void {
    const parent = parentOf(this.item);
    parent.isFolded = !parent.isFolded;
    if (parent.kind === "file") for (const hunk of parent.children) hunk.isFolded = parent.isFolded;
    this.item = parent;
  }

  private toggle(): void {
    setTaken(this.item, shareTaken(this.item) === "none");
    this.lastToggled = this.item;
  }

  private toggleAndAdvance(): void {
    this.toggle();
    this.item = this.following(this.item) ?? this.item;
  }

  /** The items of this kind, from here to the one toggled last, all become the opposite of this one. */
  private toggleRange(): void {
    const items = listItems(this.files, "all");
    const here = items.indexOf(this.item);
    const there = items.indexOf(this.lastToggled ?? this.item);
    const range = there < 0 ? [this.item] : items.slice(Math.min(here, there), Math.max(here, there) + 1);
    const isTaken = shareTaken(this.item) === "none";
    for (const item of range) if (item.kind === this.item.kind) setTaken(item, isTaken);
    this.lastToggled = this.item;
  }

  /** Of a mixed choice, it gives nothing and everything in turn. */
  private toggleAll(): void {
    const allAre = (share: string) => this.files.every((file) => shareTaken(file) === share);
    this.lastGaveAll = allAre("none") || (!allAre("all") && !this.lastGaveAll);
    for (const file of this.files) setTaken(file, this.lastGaveAll);
  }
}

/** A file stands for itself. */
function parentOf(item: Item) {
  return item.kind === "file" ? item : item.parent;
}
