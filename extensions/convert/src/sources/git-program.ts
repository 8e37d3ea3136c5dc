// The installed git. Starting it costs more than most answers, so questions are asked in batches.
import { HgError, platform, toBytes, toText, type Ui } from "amalgam-hg";

/** One line of `git diff-tree --raw`. */
export interface TreeChange {
  readonly oldMode: string;
  readonly mode: string;
  readonly blob: string;
  /** `A`, `D`, `M` or `T`, or with a source, `C` or `R`. */
  readonly kind: string;
  readonly path: string;
  readonly source?: string;
}

export type Comparison = readonly [commit: string, parent?: string];

function linesOf(words: readonly string[]): Uint8Array {
  return toBytes(words.map((word) => `${word}\n`).join(""));
}

export class Git {
  constructor(
    private readonly ui: Ui,
    private readonly folder: string,
  ) {
    if (!platform.shell.findProgram("git", ui)) throw new HgError("abort", 'cannot find required "git" tool');
  }

  /** Undefined if git fails. */
  attempt(...words: string[]): string | undefined {
    const { exitCode, output } = this.run(words);
    return exitCode === 0 ? toText(output) : undefined;
  }

  /** `task` completes "cannot …". */
  lines(task: string, words: readonly string[], input: readonly string[] = []): string[] {
    return toText(this.output(task, words, input)).match(/[^\n]+/g) ?? [];
  }

  /** Those that the repository lacks are left out. */
  objects(ids: readonly string[]): Map<string, Uint8Array> {
    const output = this.output("read Git's objects", ["cat-file", "--batch"], ids);
    const found = new Map<string, Uint8Array>();
    for (let start = 0; start < output.length; ) {
      const body = output.indexOf(10, start) + 1;
      const [id, , size] = toText(output.subarray(start, body - 1)).split(" ");
      if (size !== undefined) found.set(id, output.subarray(body, body + Number(size)));
      start = size === undefined ? body : body + Number(size) + 1;
    }
    return found;
  }

  sizes(ids: readonly string[]): number[] {
    return this.lines("read Git's objects", ["cat-file", "--batch-check"], ids).map((line) =>
      Number(line.split(" ")[2] ?? 0),
    );
  }

  /** The changes of each comparison, in their order. */
  compare(comparisons: readonly Comparison[], options: readonly string[]): TreeChange[][] {
    const words = ["diff-tree", "--stdin", "--always", "--root", "-r", "-z", ...options];
    const input = comparisons.map((pair) => pair.join(" "));
    const fields = toText(this.output(`read changes in ${comparisons[0][0]}`, words, input))
      .split("\0")
      .slice(0, -1);
    const lists: TreeChange[][] = [];
    for (let index = 0; index < fields.length; index++) {
      const [, oldMode, mode, blob, kind] = /^:(\d+) (\d+) \w+ (\w+) (.)/.exec(fields[index]) ?? [];
      if (!kind) lists.push([]);
      else {
        const source = "CR".includes(kind) ? fields[++index] : undefined;
        lists.at(-1)?.push({ oldMode, mode, blob, kind, source, path: fields[++index] });
      }
    }
    if (lists.length !== comparisons.length)
      throw new HgError("abort", `cannot read changes in ${comparisons[0][0]}`);
    return lists;
  }

  private run(words: readonly string[], input?: Uint8Array) {
    return platform.shell.run(["git", `--git-dir=${this.folder}`, ...words], this.ui, input);
  }

  private output(task: string, words: readonly string[], input: readonly string[]): Uint8Array {
    const { exitCode, output, errors } = this.run(words, linesOf(input));
    if (exitCode === 0) return output;
    this.ui.warn(toText(errors));
    throw new HgError("abort", `cannot ${task}`);
  }
}

const MOST_BYTES_AHEAD = 32 << 20;

/** Reads objects that will be wanted in about this order. */
export class ReadAhead {
  private readonly ids: readonly string[];
  private readonly places: ReadonlyMap<string, number>;
  private sizes: readonly number[] | undefined;
  private held = new Map<string, Uint8Array>();

  constructor(
    private readonly git: Git,
    ids: readonly string[],
  ) {
    this.ids = [...new Set(ids)];
    this.places = new Map(this.ids.map((id, index) => [id, index]));
  }

  read(id: string, type: "commit" | "blob"): Uint8Array {
    const start = this.places.get(id);
    const isEarlier =
      start === undefined || start < (this.places.get(this.held.keys().next().value ?? "") ?? 0);
    if (!this.held.has(id) && !isEarlier) this.held = this.git.objects(this.batchFrom(start));
    const object = this.held.get(id) ?? this.git.objects([id]).get(id);
    if (!object) throw new HgError("abort", `cannot read '${type}' object at ${id}`);
    return object;
  }

  private batchFrom(start: number): string[] {
    this.sizes ??= this.git.sizes(this.ids);
    let end = start + 1;
    for (let total = this.sizes[start]; end < this.ids.length; end++) {
      total += this.sizes[end];
      if (total > MOST_BYTES_AHEAD) break;
    }
    return this.ids.slice(start, end);
  }
}
