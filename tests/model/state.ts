// What is in a trial's repositories, as Mercurial and the files tell it. Every line and every message that a trial
// writes holds a word of its own, a "mark", so work can be followed through any rewrite.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Place, Workspace } from "./workspace.ts";

export type Files = Readonly<Record<string, string>>;

export interface Changeset {
  readonly id: string;
  readonly rev: number;
  readonly parents: readonly string[];
  /** 0 is public, 1 draft and 2 secret. */
  readonly phase: number;
  readonly obsolete: boolean;
  readonly message: string;
  readonly user: string;
  readonly branch: string;
  readonly files: Files;
}

interface Dirstate {
  readonly parents: readonly string[];
  readonly branch: string;
  readonly bookmarks: Readonly<Record<string, string>>;
  readonly active: string;
  readonly tracked: readonly string[];
  readonly inParent: readonly string[];
  readonly copies: Readonly<Record<string, string>>;
  readonly unresolved: readonly string[];
  /** The subrepository's. Its files are among the outer one's too, in changesets and in `tracked`. */
  readonly inner?: Dirstate;
}

export interface Checkout extends Dirstate {
  /** Tracked or not. */
  readonly files: Files;
  readonly shelves: Files;
  /** All of `.hg/patches`. */
  readonly patches: Files;
  readonly patchBackups: Files;
  /** A checkout has begun and not ended. */
  readonly isHalfUpdated: boolean;
  /** The command that has stopped, with its state file. */
  readonly stopped?: { readonly command: string; readonly contents: string };
}

interface Reading {
  readonly damage: string;
  readonly changesets: readonly Changeset[];
  readonly checkouts: readonly Dirstate[];
  readonly innerTexts: readonly string[];
}

const STATE_FILES = {
  unshelve: "shelvedstate",
  histedit: "histedit-state",
  rebase: "rebasestate",
  graft: "graftstate",
  evolve: "evolvestate",
  pick: "pickstate",
  transplant: "transplant/journal",
};

export const lineMarks = (text: string): string[] => text.match(/\bline\d+[a-z]+\b/g) ?? [];
export const messageMarks = (text: string): string[] => text.match(/\b(said|typed)\d+[a-z]+\b/g) ?? [];
export const marksIn = (files: Files): string[] => Object.values(files).flatMap(lineMarks);
export const isInner = (path: string): boolean => path.startsWith("sub/");
export const isAboutInner = (path: string): boolean => isInner(path) || path.startsWith(".hgsub");
/** Each commit writes the other one afresh, from where the subrepository is. */
export const isUsersFile = (path: string): boolean => path !== ".hgsubstate";
export const isBackup = (path: string): boolean => /\.(orig|rej)\b|~/.test(path);
export const filesWhere = (files: Files, wanted: (path: string) => boolean): Files =>
  Object.fromEntries(Object.entries(files).filter(([path]) => wanted(path)));

export function without<Item>(items: Iterable<Item>, ...others: Iterable<Item>[]): Item[] {
  const unwanted = new Set(others.flatMap((other) => [...other]));
  return [...new Set(items)].filter((item) => !unwanted.has(item));
}

export function readFiles(root: string, skipped = /^$/, folder = ""): Files {
  const entries = existsSync(root) ? readdirSync(join(root, folder), { withFileTypes: true }) : [];
  const files = {};
  for (const entry of entries.sort((left, right) => (left.name < right.name ? -1 : 1))) {
    const path = join(folder, entry.name);
    if (skipped.test(path)) continue;
    if (entry.isDirectory()) Object.assign(files, readFiles(root, skipped, path));
    else if (entry.isFile()) Object.assign(files, { [path]: readFileSync(join(root, path), "latin1") });
  }
  return files;
}

export class State {
  /** The changesets that are not obsolete, but for those that an unshelve holds for a moment. */
  readonly live: readonly Changeset[];
  readonly temporary: readonly Changeset[];
  private readonly byId: ReadonlyMap<string, Changeset>;

  constructor(
    readonly changesets: readonly Changeset[],
    readonly checkouts: Readonly<Partial<Record<Place, Checkout>>>,
    readonly damage: string,
    /** Every line in the subrepository's history, whether or not a changeset records it. */
    readonly innerLines: readonly string[] = [],
  ) {
    this.byId = new Map(changesets.map((changeset) => [changeset.id, changeset]));
    this.temporary = changesets.filter(({ obsolete, user }) => !obsolete && user === "shelve@localhost");
    this.live = changesets.filter(({ obsolete, user }) => !obsolete && user !== "shelve@localhost");
  }

  get places(): Place[] {
    return Object.keys(this.checkouts) as Place[];
  }

  at(place: Place): Checkout {
    return this.checkouts[place] as Checkout;
  }

  queueAt(place: Place) {
    const { patches } = this.at(place);
    const linesOf = (name: string) => (patches[name] ?? "").split("\n").filter(Boolean);
    const applied = linesOf("status").map((line) => ({ id: line.slice(0, 40), name: line.slice(41) }));
    return { applied, series: linesOf("series"), patches };
  }

  get(id: string | undefined): Changeset | undefined {
    return this.byId.get(id ?? "");
  }

  parentsOf({ parents }: { readonly parents: readonly string[] }): Changeset[] {
    return parents.flatMap((id) => this.get(id) ?? []);
  }

  /** With themselves, oldest first. */
  ancestors(heads: readonly Changeset[]): Changeset[] {
    const ids = new Set(heads.map(({ id }) => id));
    for (const { id, parents } of [...this.changesets].reverse()) {
      if (ids.has(id)) for (const parent of parents) ids.add(parent);
    }
    return this.changesets.filter(({ id }) => ids.has(id));
  }

  /** With themselves, oldest first. */
  descendants(roots: readonly Changeset[]): Changeset[] {
    const ids = new Set(roots.map(({ id }) => id));
    for (const { id, parents } of this.changesets) if (parents.some((parent) => ids.has(parent))) ids.add(id);
    return this.changesets.filter(({ id }) => ids.has(id));
  }

  visible(place: Place): Changeset[] {
    const { parents, bookmarks } = this.at(place);
    const pinned = this.parentsOf({ parents: [...parents, ...Object.values(bookmarks)] });
    return this.ancestors([...this.live, ...pinned]);
  }

  /** The lines that a changeset brings, and none of its parents has. */
  added(changeset: Changeset): string[] {
    return without(marksIn(changeset.files), ...this.parentsOf(changeset).map(({ files }) => marksIn(files)));
  }

  workOf(changeset: Changeset): string[] {
    return [...this.added(changeset), ...messageMarks(changeset.message)];
  }

  /** Every mark that can be read in the history. */
  committed(): string[] {
    return this.live.flatMap(({ files, message }) => [...marksIn(files), ...messageMarks(message)]);
  }

  /** Every line outside the history. Backups count as a place to find a line, but hold none that must be kept. */
  uncommitted({ backups }: { readonly backups: boolean }): string[] {
    const marks = Object.values(this.checkouts).flatMap((checkout) => [
      ...without(
        marksIn(filesWhere(checkout.files, (path) => backups || !isBackup(path))),
        backups ? [] : this.parentsOf(checkout).flatMap(({ files }) => marksIn(files)),
      ),
      ...Object.values(checkout.shelves).flatMap(broughtBy),
      ...marksOfPatches(checkout.patches),
      ...(backups ? [...marksOfPatches(checkout.patchBackups), ...this.innerLines] : []),
    ]);
    return without([...marks, ...this.temporary.flatMap((each) => this.added(each))], this.committed());
  }

  trackedFiles(place: Place): Files {
    const { files, tracked } = this.at(place);
    return filesWhere(files, (path) => tracked.includes(path));
  }

  /** The lines that the working copy would take out of its parent. */
  reversed(place: Place): string[] {
    const inParents = this.parentsOf(this.at(place)).flatMap(({ files }) => marksIn(files));
    return without(inParents, marksIn(this.trackedFiles(place)));
  }

  isClean(place: Place): boolean {
    const { parents, tracked } = this.at(place);
    const [inParent, files] = [this.get(parents[0])?.files ?? {}, this.at(place).files];
    const paths = [...tracked, ...Object.keys(inParent)];
    return (
      parents.length < 2 &&
      !this.hasInnerChanges(place) &&
      paths.every((path) => tracked.includes(path) && files[path] === inParent[path])
    );
  }

  innerFiles(place: Place): Files {
    return filesWhere(this.trackedFiles(place), isInner);
  }

  hasInnerEdits(place: Place): boolean {
    return without(marksIn(this.innerFiles(place)), this.innerLines).length > 0;
  }

  /** Whether the subrepository is not just as the working copy's parent records it. */
  hasInnerChanges(place: Place): boolean {
    const { parents, inner } = this.at(place);
    const recorded = this.get(parents[0])?.files ?? {};
    if (!inner || !recorded[".hgsubstate"]) return false;
    const isAtRecorded = inner.parents.join() === recorded[".hgsubstate"].slice(0, 40);
    return !isAtRecorded || !isDeepStrictEqual(this.innerFiles(place), filesWhere(recorded, isInner));
  }

  /** Whether the place has no parent that was stripped from under it. */
  isUsable(place: Place): boolean {
    return this.checkouts[place]?.parents.every((id) => this.byId.has(id)) ?? false;
  }

  isMerging(place: Place): boolean {
    return this.at(place).parents.length > 1 || this.at(place).unresolved.length > 0;
  }
}

function signed(patch: string, sign: string): string[] {
  return patch.split("\n").flatMap((line) => (line.startsWith(sign) ? lineMarks(line) : []));
}

const broughtBy = (patch: string): string[] => without(signed(patch, "+"), signed(patch, "-"));

/** The lists of patches do not count: `qimport -r` names a patch after its message. */
export const marksOfPatches = (patches: Files): string[] =>
  Object.entries(patches).flatMap(([name, patch]) =>
    /^(status|series)$/.test(name) ? [] : [...broughtBy(patch), ...messageMarks(patch)],
  );

function stoppedIn(metadata: string): Checkout["stopped"] {
  const found = Object.entries(STATE_FILES).find(([, file]) => existsSync(join(metadata, file)));
  return found && { command: found[0], contents: readFileSync(join(metadata, found[1]), "latin1") };
}

/** Reads states, and has Mercurial verify the store whenever it has changed. */
export class Observer {
  private verified = "";
  private reading: Reading | undefined;

  constructor(private readonly workspace: Workspace) {}

  async read({ onlyFilesChanged = false, verify = true } = {}): Promise<State> {
    const { workspace } = this;
    const places = (["repo", "share"] as const).filter((place) => existsSync(workspace.pathOf(".hg", place)));
    if (!onlyFilesChanged || !this.reading) {
      const store = verify ? this.storeFingerprint() : this.verified;
      const roots = places.map((place) => workspace.pathOf("", place));
      this.reading = await workspace.programs.mercurial.hg6.ask<Reading>({
        roots,
        verify: store !== this.verified,
      });
      this.verified = store;
    }
    const { changesets, checkouts, damage, innerTexts } = this.reading;
    const entries = checkouts.map((dirstate, index) => {
      const root = workspace.pathOf("", places[index]);
      const shelves = readFiles(join(root, ".hg/shelved"), /\.(hg|shelve)$|\.tmp-/);
      const [files, stopped] = [readFiles(root, /^(sub\/)?\.hg$/), stoppedIn(join(root, ".hg"))];
      const isHalfUpdated = existsSync(join(root, ".hg/updatestate"));
      const [patches, patchBackups] = ["patches", "patch-backups"].map((folder) =>
        readFiles(join(root, ".hg", folder), /^(journal|undo)\.|\.tmp-|^\./),
      );
      // Mercurial leaves an empty `status` or `series` where we may have none.
      const queue = {
        patches: filesWhere(patches, (name) => patches[name] !== "" || !/^(status|series)$/.test(name)),
        patchBackups,
      };
      return [places[index], { ...dirstate, ...queue, files, shelves, stopped, isHalfUpdated }];
    });
    return new State(changesets, Object.fromEntries(entries), damage, innerTexts.flatMap(lineMarks));
  }

  private storeFingerprint(): string {
    const revlogs = [".hg/store", "sub/.hg/store"].map((store) =>
      readFiles(this.workspace.pathOf(store, "repo"), /^(?!data|00|fncache)/),
    );
    return createHash("sha1").update(JSON.stringify(revlogs)).digest("hex");
  }
}
