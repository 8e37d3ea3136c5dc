// `.hg/git-mapfile`, with lines of `COMMIT CHANGESET`. An entry stays true when its changeset is stripped, so it
// takes no part in transactions, and new ones are appended.
import { HgError, type MetadataFiles, platform } from "amalgam-hg";

export const MAP_FILE = "git-mapfile";
const ID = 40;
const LINE = 2 * ID + 2;
/** Until there have been this many lookups, searching the bytes costs less than indexing them. */
const MOST_SEARCHES = 100;

export type MapEntry = readonly [commit: string, changeset: string];

class Index {
  readonly commits = new Map<string, string>();
  readonly changesets = new Map<string, string[]>();

  add([commit, changeset]: MapEntry): void {
    this.commits.set(changeset, commit);
    this.changesets.set(commit, [changeset, ...(this.changesets.get(commit) ?? [])]);
  }
}

export class CommitMap {
  private bytes: Buffer = Buffer.alloc(0);
  private stamp = "";
  private searches = 0;
  private index: Index | undefined;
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
    [this.stamp, this.searches, this.index, this.recent] = [stamp, 0, undefined, new Index()];
    for (const entry of this.unsaved) this.recent.add(entry);
    return this;
  }

  /** The latest commit that was recorded for a changeset. */
  commitOf(changeset: string): string | undefined {
    const recent = this.recent.commits.get(changeset);
    const index = recent ? undefined : this.indexIfDue();
    if (recent || index) return recent ?? index?.commits.get(changeset);
    const at = this.bytes.lastIndexOf(`${changeset}\n`, undefined, "latin1");
    return at < 0 ? undefined : this.idAt(at - ID - 1);
  }

  /** Latest first. The repository need not have any of them. */
  changesetsOf(commit: string): readonly string[] {
    const found = [...(this.recent.changesets.get(commit) ?? [])];
    const index = this.indexIfDue();
    if (index) return [...found, ...(index.changesets.get(commit) ?? [])];
    const stored: string[] = [];
    const next = (from: number) => this.bytes.indexOf(`${commit} `, from, "latin1");
    for (let at = next(0); at >= 0; at = next(at + LINE)) stored.unshift(this.idAt(at + ID + 1));
    return [...found, ...stored];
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
    this.reset();
  }

  /** Forgets all that the file does not have. */
  reset(): this {
    [this.unsaved, this.stamp] = [[], ""];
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

  private indexIfDue(): Index | undefined {
    if (this.index || ++this.searches <= MOST_SEARCHES) return this.index;
    const index = new Index();
    for (const entry of this.stored()) index.add(entry);
    this.index = index;
    return index;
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
