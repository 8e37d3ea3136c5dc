// One queue: a folder under `.hg` with the patch files, `series`, `status`, and `guards`, which lists the selected ones.
import type { Changeset, Repository } from "amalgam-hg";
import { PatchFile } from "./patch-file.ts";
import { Series } from "./series.ts";
import {
  abort,
  activeQueue,
  folderOf,
  formatStatus,
  joinLines,
  parseStatus,
  readLines,
  type StatusEntry,
} from "./status.ts";

export const QUEUE_FILES = ["series", "status", "guards"];

/** A patch file that came, went or was renamed, for a versioned queue to track. */
export interface FileMove {
  readonly from?: string;
  readonly to?: string;
}

/** Changes to `series` and `applied` are held until `save`. Patch files are written at once. */
export class Queue {
  readonly series: Series;
  applied: readonly StatusEntry[];
  selected: readonly string[];
  readonly fileMoves: FileMove[] = [];
  private saved: Readonly<Record<string, string>>;

  constructor(
    readonly repo: Repository,
    readonly folder = folderOf(activeQueue(repo)),
  ) {
    const linesOf = (name: string) => readLines(repo, this.nameOf(name));
    this.series = new Series(linesOf("series"));
    this.applied = parseStatus(linesOf("status"), (line) =>
      repo.ui.warn(`malformated mq status line: ['${line}']\n`),
    );
    this.selected = linesOf("guards").flatMap((line) => line.match(/\S+/g) ?? []);
    this.saved = this.texts();
    const seen = new Set<string>();
    const repeated = this.series.names.find((name) => seen.size === seen.add(name).size);
    if (repeated) abort(`${repeated} appears more than once in ${this.path}/series`);
  }

  get path(): string {
    return this.repo.metadata.pathOf(this.folder);
  }

  get isVersioned(): boolean {
    return this.exists(".hg");
  }

  get top(): StatusEntry | undefined {
    return this.applied.at(-1);
  }

  /** The index in the series of the first patch above the applied ones. */
  get end(): number {
    return this.top ? this.series.names.indexOf(this.top.name) + 1 : 0;
  }

  /** A file's name under `.hg`. */
  nameOf(file: string): string {
    return `${this.folder}/${file}`;
  }

  exists(file: string): boolean {
    return this.repo.metadata.exists(this.nameOf(file));
  }

  isApplied(name: string): boolean {
    return this.applied.some((entry) => entry.name === name);
  }

  changesetOf({ id, name }: StatusEntry): Changeset {
    return (
      this.repo.find(id) ??
      abort(
        `mq status file refers to unknown node ${id.slice(0, 12)}`,
        `qpop forgets that ${name} is applied`,
      )
    );
  }

  /** The guards that keep a patch from being pushed, quoted. Undefined if it can be. */
  obstacleTo(name: string): string | undefined {
    const guards = this.series.guardsOf(name);
    const isSelected = (guard: string) => this.selected.includes(guard.slice(1));
    const negative = guards.find((guard) => guard.startsWith("-") && isSelected(guard));
    if (negative) return `'${negative}'`;
    const positive = guards.filter((guard) => guard.startsWith("+"));
    if (positive.length === 0 || positive.some(isSelected)) return undefined;
    return positive.map((guard) => `'${guard}'`).join(" ");
  }

  /** The patches that `qpush --all` would apply. */
  pushable(): string[] {
    return this.series.names.slice(this.end).filter((name) => !this.obstacleTo(name));
  }

  /** Undefined if the file is missing. */
  read(name: string): PatchFile | undefined {
    const contents = this.repo.metadata.read(this.nameOf(name));
    return contents && this.parse(contents);
  }

  parse(contents: Uint8Array = new Uint8Array()): PatchFile {
    return new PatchFile(contents, this.repo.config.boolean("mq", "plain"));
  }

  write(name: string, ...parts: readonly Uint8Array[]): void {
    if (!this.exists(name)) this.fileMoves.push({ to: name });
    this.repo.metadata.write(this.nameOf(name), Buffer.concat(parts), { durable: true });
  }

  /** Takes a patch out of the series. */
  delete(name: string, { keepFile = false } = {}): void {
    this.series.remove(name);
    if (keepFile) return;
    this.repo.metadata.remove(this.nameOf(name));
    this.fileMoves.push({ from: name });
  }

  save(): void {
    const texts = this.texts();
    for (const file of QUEUE_FILES)
      if (texts[file] !== this.saved[file]) this.repo.metadata.write(this.nameOf(file), texts[file]);
    this.saved = texts;
  }

  /** Makes what `action` does to the history, the patch files and this object permanent together. */
  transaction<Result>(name: string, action: () => Result): Result {
    const { length } = this.fileMoves;
    try {
      return this.repo.transaction(name, () => {
        const result = action();
        this.save();
        return result;
      });
    } catch (error) {
      this.fileMoves.length = length;
      throw error;
    }
  }

  private texts(): Record<string, string> {
    return {
      series: joinLines(this.series.lines),
      status: formatStatus(this.applied),
      guards: joinLines(this.selected),
    };
  }
}
