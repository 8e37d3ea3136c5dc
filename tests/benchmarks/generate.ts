// The benchmark's repositories, made from a fixed seed through the store, in Mercurial's default format.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { commit, createStore, inTransaction } from "../store/support.ts";

export interface Sizes {
  readonly changesets: number;
  readonly files: number;
  readonly stack: number;
  readonly wide: number;
}

/** Part of the names of kept repositories. Raise it with any change to what is generated. */
export const GENERATION = 2;

/** How far below the head of `main` the draft stack forks. */
const FORK_DEPTH = 200;
const LINES = 200;
const WORDS =
  "alpha buffer cache delta entry fix graph handle index join key list merge node open parse query read store tree update value write".split(
    " ",
  );

/** Mulberry32: numbers in [0, 1). */
function randomNumbers(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** File 0 is the one that changes most. */
export function pathOf(file: number): string {
  return `src/module${Math.floor(file / 50)}/file${file}.txt`;
}

class Author {
  private readonly random = randomNumbers(1);

  below(limit: number): number {
    return Math.floor(this.random() * limit);
  }

  words(count: number): string {
    return Array.from({ length: count }, () => WORDS[this.below(WORDS.length)]).join(" ");
  }

  line(): string {
    return `${this.words(4)} ${this.below(1e6)}\n`;
  }

  /** Rewrites two lines, within a range, in each of one to five files. Files are picked by Zipf's law. */
  edit(files: string[][], firstLine: number, lineCount: number): Record<string, string> {
    const changed: Record<string, string> = {};
    for (let count = 1 + this.below(5); count > 0; count--) {
      const file = Math.floor((files.length + 1) ** this.random()) - 1;
      const lines = [...files[file]];
      for (let edits = 0; edits < 2; edits++) lines[firstLine + this.below(lineCount)] = this.line();
      files[file] = lines;
      changed[pathOf(file)] = lines.join("");
    }
    return changed;
  }

  details(rev: number) {
    return {
      user: `Test ${this.below(20)} <test@example.com>`,
      // An hour apart, or a minute where that would pass the last date that Mercurial accepts.
      date: { time: 1_500_000_000 + Math.min(rev * 3600, 500_000_000 + rev * 60), offset: 0 },
      description: `${this.words(6)}\n\n${this.words(12)}`,
    };
  }
}

/** A public line that ends in the bookmark `main`, and a draft `stack` that merges with it without conflicts. */
export function generateHistory(root: string, sizes: Sizes): void {
  const store = createStore(root);
  const author = new Author();
  const files = Array.from({ length: sizes.files }, () => Array.from({ length: LINES }, () => author.line()));
  const main = sizes.changesets - 1;
  const fork = Math.max(main - FORK_DEPTH, 0);
  inTransaction(store, (transaction) => {
    const add = (changed: Record<string, string>, parent: number) =>
      commit(store, transaction, changed, parent, author.details(store.changelog.length));
    add(Object.fromEntries(files.map((lines, file) => [pathOf(file), lines.join("")])), -1);
    for (let rev = 1; rev <= fork; rev++) add(author.edit(files, 0, LINES), rev - 1);
    const stackFiles = [...files];
    for (let rev = fork + 1; rev <= main; rev++) add(author.edit(files, 110, 90), rev - 1);
    for (let count = 0, top = fork; count < sizes.stack; count++)
      top = add(author.edit(stackFiles, 0, 90), top);
  });
  const id = (rev: number) => store.changelog.id(rev);
  writeFileSync(join(root, ".hg/bookmarks"), `${id(main)} main\n${id(main + sizes.stack)} stack\n`);
  writeFileSync(join(root, ".hg/store/phaseroots"), `1 ${id(main + 1)}\n`);
  store.removeUndoFiles();
  store.close();
}

export function generateWide(root: string, sizes: Sizes): void {
  const store = createStore(root);
  const author = new Author();
  const files = Array.from({ length: sizes.wide }, (_, file) => [pathOf(file), author.line()]);
  inTransaction(store, (transaction) => commit(store, transaction, Object.fromEntries(files)));
  store.close();
}
