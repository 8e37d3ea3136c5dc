// Reading Git's objects, many with each run of the program.
import { HgError, toText } from "amalgam-hg";
import { asLines, type Git } from "./program.ts";

export const MODES = { "": "100644", x: "100755", l: "120000" } as const;
export const SUBMODULE_MODE = "160000";
const NO_MODE = "000000";
const CHECK_HINT = "see 'hg gverify --fsck'";

export interface TreeEntry {
  readonly mode: string;
  readonly id: string;
}

/** A side that lacks the path is undefined. */
export interface TreeChange {
  readonly path: string;
  readonly before: TreeEntry | undefined;
  readonly after: TreeEntry | undefined;
}

/** The type and size of each object that exists. */
export function describeObjects(
  git: Git,
  ids: Iterable<string>,
): Map<string, { type: string; size: number }> {
  const wanted = new Set(ids);
  const lines = wanted.size > 0 ? git.lines(["cat-file", "--batch-check", "--buffer"], wanted) : [];
  const found = lines.map((line) => line.split(" ")).filter((words) => words.length === 3);
  return new Map(found.map(([id, type, size]) => [id, { type, size: Number(size) }]));
}

/** The output of `git cat-file --batch`: for each object a line that ends with its size, its bytes and a line end. */
export class ObjectStream {
  private readonly memory = Buffer.allocUnsafeSlow(1 << 16);
  private start = 0;
  private end = 0;

  constructor(private readonly read: (target: Uint8Array) => number) {}

  /** The next one, in memory of its own. Undefined if it does not exist. */
  next(): Buffer | undefined {
    const size = Number(this.line().split(" ")[2]);
    if (Number.isNaN(size)) return undefined;
    const contents = Buffer.allocUnsafe(size);
    let filled = this.memory.copy(contents, 0, this.start, this.end);
    this.start += filled;
    while (filled < size) filled += this.readSome(contents.subarray(filled));
    this.line();
    return contents;
  }

  require(id: string): Buffer {
    const object = this.next();
    if (object) return object;
    throw new HgError("abort", `the Git object ${id} is missing`, { hint: CHECK_HINT });
  }

  private line(): string {
    for (let text = ""; ; ) {
      const found = this.memory.indexOf(0x0a, this.start);
      const isWhole = found >= 0 && found < this.end;
      text += this.memory.toString("latin1", this.start, isWhole ? found : this.end);
      if (isWhole) {
        this.start = found + 1;
        return text;
      }
      [this.start, this.end] = [0, this.readSome(this.memory)];
    }
  }

  private readSome(target: Uint8Array): number {
    const count = this.read(target);
    if (count > 0) return count;
    throw new HgError("abort", "git cat-file stopped early", { hint: CHECK_HINT });
  }
}

/** Lends the objects in the order of their names, which are ids or `COMMIT:PATH`. */
export function withObjects<Result>(
  git: Git,
  names: readonly string[],
  use: (objects: ObjectStream) => Result,
): Result {
  return git.readOutput(["cat-file", "--batch", "--buffer"], asLines(names), (read) =>
    use(new ObjectStream(read)),
  );
}

/** What changes on the way to each commit from one of its parents, or from nothing. */
export function readChanges(
  git: Git,
  steps: readonly (readonly [commit: string, parent: string | undefined])[],
): TreeChange[][] {
  const options = [
    "-r",
    "-z",
    "--root",
    "--always",
    "--no-renames",
    "--no-abbrev",
    "--ignore-submodules=none",
  ];
  const pairs = steps.map((step) => step.join(" ").trim());
  const fields = toText(git.run(["diff-tree", "--stdin", ...options], asLines(pairs))).split("\0");
  const changes: TreeChange[][] = [];
  const entry = (mode: string, id: string) => (mode === NO_MODE ? undefined : { mode, id });
  for (let index = 0; index < fields.length - 1; index++) {
    if (fields[index].startsWith(":")) {
      const [oldMode, newMode, oldId, newId] = fields[index].slice(1).split(" ");
      changes
        .at(-1)
        ?.push({ path: fields[++index], before: entry(oldMode, oldId), after: entry(newMode, newId) });
    } else changes.push([]);
  }
  return changes;
}

/** Every file and submodule of a commit. */
export function readTree(git: Git, commit: string): Map<string, TreeEntry> {
  const lines = toText(git.run(["ls-tree", "-r", "-z", "--full-tree", commit])).split("\0");
  return new Map(
    lines.slice(0, -1).map((line) => {
      const tab = line.indexOf("\t");
      const [mode, , id] = line.slice(0, tab).split(" ");
      return [line.slice(tab + 1), { mode, id }];
    }),
  );
}

export function objectId(type: "blob" | "commit", contents: Uint8Array): string {
  const { createHash }: typeof import("node:crypto") = require("node:crypto");
  return createHash("sha1").update(`${type} ${contents.length}\0`).update(contents).digest("hex");
}
