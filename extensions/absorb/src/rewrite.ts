// Writes the stack again with other file contents. The files on disk are never touched.
import {
  type Changeset,
  type Invocation,
  type NewFile,
  type Replacement,
  type Rewrite,
  toBytes,
  withUpdatedHashes,
} from "amalgam-hg";

/** The files that may differ in each changeset, by its hash and then by path. */
export type NewTexts = ReadonlyMap<
  string,
  ReadonlyMap<string, { readonly text: string; readonly isChanged: boolean }>
>;

function nameOf({ rev, shortId }: Changeset): string {
  return `${rev}:${shortId}`;
}

function filesOf(changeset: Changeset, overrides: ReadonlyMap<string, string>): Map<string, NewFile | null> {
  return new Map(
    [...changeset.files, ...overrides.keys()].map((path) => {
      const file = changeset.file(path);
      const text = overrides.get(path);
      if (!file) return [path, null];
      return [
        path,
        {
          contents: text === undefined ? file.read() : toBytes(text),
          flag: file.flag,
          copySource: file.copySource,
        },
      ];
    }),
  );
}

function becomesEmpty(
  changeset: Changeset,
  parent: Changeset,
  files: ReadonlyMap<string, NewFile | null>,
): boolean {
  if (changeset.files.length === 0 || changeset.branch !== parent.branch || "close" in changeset.extra)
    return false;
  return [...files].every(([path, file]) => {
    const before = parent.file(path);
    if (!file || !before) return !file && !before;
    return file.flag === before.flag && Buffer.compare(file.contents, before.read()) === 0;
  });
}

class StackRewrite {
  readonly replacements: Replacement[] = [];
  /** What differs from the old stack, as of the changeset being written. */
  private readonly overrides = new Map<string, string>();

  constructor(
    private readonly invocation: Invocation,
    private readonly rewrite: Rewrite,
    private head: Changeset,
  ) {}

  add(changeset: Changeset, texts: ReturnType<NewTexts["get"]>): void {
    const { config, ui } = this.invocation;
    const { overrides } = this;
    // A name that is used again, after its file was renamed or removed, is another file's.
    for (const path of changeset.files) if (!texts?.has(path)) overrides.delete(path);
    for (const [path, { text, isChanged }] of texts ?? [])
      if (isChanged || overrides.has(path)) overrides.set(path, text);
    if (overrides.size === 0 && this.replacements.length === 0) {
      this.head = changeset;
      return;
    }
    const files = filesOf(changeset, overrides);
    const isEmpty = becomesEmpty(changeset, this.head, files);
    if (isEmpty && config.string("rewrite", "empty-successor") !== "keep") {
      this.replacements.push({ old: [changeset], successors: [] });
      ui.note(`${nameOf(changeset)}: became empty and was dropped\n`);
      return;
    }
    this.head = this.write(changeset, files);
    this.replacements.push({ old: [changeset], successors: [this.head] });
    ui.note(
      `${nameOf(changeset)}: ${overrides.size} file(s) changed, became ${isEmpty ? "empty as " : ""}${nameOf(this.head)}\n`,
    );
  }

  private write(changeset: Changeset, files: ReadonlyMap<string, NewFile | null>): Changeset {
    const { repo, config } = this.invocation;
    const { id, extra } = changeset;
    // Without it, undoing a change by absorbing its opposite would give back a hash that is already obsolete.
    const addsNoise = repo.obsolescence.createsMarkers && config.boolean("absorb", "add-noise");
    const message = withUpdatedHashes(repo, changeset.message, (named) => this.successorOf(named));
    return this.rewrite.replace(changeset, {
      parents: [this.head],
      files,
      message,
      extra: addsNoise ? { ...extra, absorb_source: id } : extra,
    });
  }

  private successorOf({ id }: Changeset): Changeset | undefined {
    return this.replacements.find(({ old }) => old[0].id === id)?.successors[0];
  }
}

/** Gives whether anything changed. */
export function rewriteStack(
  invocation: Invocation,
  stack: readonly Changeset[],
  base: Changeset,
  texts: NewTexts,
): boolean {
  const { repo } = invocation;
  if (![...texts.values()].some((files) => [...files.values()].some(({ isChanged }) => isChanged)))
    return false;
  repo.rewrite({ operation: "absorb" }, (rewrite) => {
    const progress = new StackRewrite(invocation, rewrite, base);
    for (const changeset of stack) progress.add(changeset, texts.get(changeset.id));
    rewrite.finish({ replacements: progress.replacements, keepFiles: true, spareAncestors: true });
  });
  return true;
}
