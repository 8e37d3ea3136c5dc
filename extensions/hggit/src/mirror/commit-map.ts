// `.hg/git-mapfile`, with lines of `COMMIT CHANGESET`. An entry stays true when its changeset is stripped, so it
// takes no part in transactions, and new ones are appended.
import { HgError, type MetadataFiles, platform } from "amalgam-hg";

export const MAP_FILE = "git-mapfile";
const ID = 40;
const LINE = 2 * ID + 2;
/** Until there have been this many lookups, searching the bytes costs less than making a table. */
const MOST_SEARCHES = 8;

export type MapEntry = readonly [commit: string, changeset: string];

class Index {
  readonly commits = new Map<string, string>();
  readonly changesets = new Map<string, string[]>();

  add([commit, changeset]: MapEntry): void {
    this.commits.set(changeset, commit);
    this.changesets.set(commit, [changeset, ...(this.changesets.get(commit) ?? [])]);
  }
}

/** Finds lines by one of their two ids. It is quick to set up, since it makes no string of any other. */
class Column {
  private searches = 0;
  /** Chains of lines, counted from 1: the last for each hash of an id, and for each line the one before. */
  private table: { readonly last: Int32Array; readonly earlier: Int32Array } | undefined;

  /** @param offset Where the id is in a line. */
  constructor(
    private readonly bytes: Buffer,
    private readonly offset: number,
  ) {}

  /** Where the lines with this id start, latest first. */
  linesWith(id: string): number[] {
    const { bytes, offset } = this;
    const found: number[] = [];
    if (id.length !== ID) return found;
    if (++this.searches <= MOST_SEARCHES) {
      for (let at = bytes.indexOf(id, 0, "latin1"); at >= 0; at = bytes.indexOf(id, at + ID, "latin1"))
        if (at % LINE === offset) found.unshift(at - offset);
      return found;
    }
    this.table ??= this.makeTable();
    const { last, earlier } = this.table;
    const word = (at: number) =>
      (id.charCodeAt(at) << 24) |
      (id.charCodeAt(at + 1) << 16) |
      (id.charCodeAt(at + 2) << 8) |
      id.charCodeAt(at + 3);
    for (let line = last[slotOf(word(0), word(4), last.length)]; line > 0; line = earlier[line]) {
      const start = (line - 1) * LINE;
      if (bytes.toString("latin1", start + offset, start + offset + ID) === id) found.push(start);
    }
    return found;
  }

  private makeTable() {
    const { buffer, byteOffset, length } = this.bytes;
    const view = new DataView(buffer, byteOffset, length);
    const size = length / LINE + 1;
    const [last, earlier] = [new Int32Array(size), new Int32Array(size)];
    for (let line = 1, at = this.offset; line < size; line++, at += LINE) {
      const slot = slotOf(view.getInt32(at), view.getInt32(at + 4), size);
      earlier[line] = last[slot];
      last[slot] = line;
    }
    return { last, earlier };
  }
}

/** From an id's first eight digits, as two numbers of four bytes. */
function slotOf(first: number, second: number, size: number): number {
  return ((first ^ (second << 4)) & 0x3fffffff) % size;
}

export class CommitMap {
  private bytes: Buffer = Buffer.alloc(0);
  private stamp = "";
  private byCommit = new Column(this.bytes, 0);
  private byChangeset = new Column(this.bytes, ID + 1);
  /** What was added since the file was read. */
  private recent = new Index();
  private unsaved: MapEntry[] = [];

  constructor(private readonly files: MetadataFiles) {
    this.refresh();
  }

  /** Reads the file if it has changed. */
  refresh(): this {
    const stamp = this.currentStamp();
    if (stamp === this.stamp) return this;
    const { buffer, byteOffset, length } = this.files.read(MAP_FILE) ?? new Uint8Array();
    // A kill may have cut the last line short.
    this.bytes = Buffer.from(buffer, byteOffset, length - (length % LINE));
    if (this.bytes.length > 0 && this.bytes.at(-1) !== 0x0a) throw this.damage();
    [this.byCommit, this.byChangeset] = [new Column(this.bytes, 0), new Column(this.bytes, ID + 1)];
    [this.stamp, this.recent] = [stamp, new Index()];
    for (const entry of this.unsaved) this.recent.add(entry);
    return this;
  }

  /** The latest commit that was recorded for a changeset. */
  commitOf(changeset: string): string | undefined {
    const recent = this.recent.commits.get(changeset);
    if (recent) return recent;
    const start = this.byChangeset.linesWith(changeset).at(0);
    return start === undefined ? undefined : this.idAt(start);
  }

  /** Latest first. The repository need not have any of them. */
  changesetsOf(commit: string): readonly string[] {
    const stored = this.byCommit.linesWith(commit).map((start) => this.idAt(start + ID + 1));
    return this.recent.changesets.get(commit)?.concat(stored) ?? stored;
  }

  entries(): MapEntry[] {
    const recent = Array.from(this.recent.commits, ([changeset, commit]): MapEntry => [commit, changeset]);
    return [...this.stored(), ...recent];
  }

  add(commit: string, changeset: string): void {
    if (this.commitOf(changeset) === commit) return;
    this.recent.add([commit, changeset]);
    this.unsaved.push([commit, changeset]);
  }

  save(): void {
    if (this.unsaved.length === 0) return;
    const text = format(this.unsaved);
    const stored = platform.files.info(this.files.pathOf(MAP_FILE))?.size ?? 0;
    if (stored % LINE === 0) this.files.append(MAP_FILE, text);
    else
      this.files.write(
        MAP_FILE,
        Buffer.concat([
          this.files.read(MAP_FILE)?.subarray(0, stored - (stored % LINE)) ?? this.bytes,
          Buffer.from(text),
        ]),
      );
    this.unsaved = [];
    this.stamp = this.currentStamp();
  }

  /** Leaves what was added since the last save out of the file. It can still be looked up. */
  abandon(): void {
    this.unsaved = [];
  }

  replace(entries: readonly MapEntry[]): void {
    this.files.write(MAP_FILE, format(entries));
    this.stamp = "";
    this.reset();
  }

  /** Forgets all that the file does not have. */
  reset(): this {
    this.unsaved = [];
    if (this.recent.commits.size > 0) this.stamp = "";
    return this.refresh();
  }

  private currentStamp(): string {
    const info = platform.files.info(this.files.pathOf(MAP_FILE));
    return `${info?.size} ${info?.modified}`;
  }

  private idAt(start: number): string {
    return this.bytes.toString("latin1", start, start + ID);
  }

  private stored(): MapEntry[] {
    return Array.from({ length: this.bytes.length / LINE }, (_, line) => {
      if (this.bytes[line * LINE + ID] !== 0x20 || this.bytes[line * LINE + LINE - 1] !== 0x0a)
        throw this.damage();
      return [this.idAt(line * LINE), this.idAt(line * LINE + ID + 1)];
    });
  }

  private damage(): HgError {
    return new HgError("storage", `${this.files.pathOf(MAP_FILE)} is damaged`, {
      hint: "delete it, and pull from the Git repository to make it again",
    });
  }
}

function format(entries: readonly MapEntry[]): string {
  return entries.map(([commit, changeset]) => `${commit} ${changeset}\n`).join("");
}
