// Files whose history is that of a stand-in. The dirstate, merges and patches know only the stand-in, and this keeps
// the real file in step with it, so that no command has to:
//
// - While the real file is there, reading the stand-in describes that file, whatever the stand-in has on the disk.
// - Writing or removing the stand-in first has the real file saved and taken away. The new one comes at the end of
//   the checkout, or when the lock is released. So a real file never has an outdated version that looks like an edit.
import { asBuffer } from "@amalgam/base/bytes";
import { type Stats, setMode, withExecutable } from "@amalgam/base/platform/files";
import { isWithin } from "@amalgam/match/paths";
import { type DirstateEntry, isAdded } from "@amalgam/store/dirstate/entry";
import type { StandInFile, StandInLayout, StandInStore, StreamedContents } from "../history/stand-ins.ts";
import { setRequirement } from "../history/stored-formats.ts";
import type { FileFlag, Tree } from "../history/tree.ts";
import { flagOfStats } from "./files.ts";
import { foldingOf } from "./letter-case.ts";
import { judgeByStats, type Verdict } from "./local-status.ts";
import { StandInRecords } from "./stand-in-records.ts";
import type { WorkingCopy } from "./working-copy.ts";

/** The stand-in of a file that has been added and never read. */
const BLANK = Buffer.from("\n");

function identityOf({ ino, size, mtimeMs, ctimeMs }: Stats): string {
  return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
}

/** A `name` is a stand-in's path, and a `path` a real file's. */
export class StandIns {
  /** Whether real files have been read, whose stats are worth saving. */
  hasNews = false;
  private readonly prefix: string;
  readonly records: StandInRecords;
  /** The identity is left out if the file could have changed again within the same tick of the clock. */
  private readonly described = new Map<string, { readonly standIn: Buffer; readonly identity?: string }>();
  private readonly awaited = new Set<string>();
  /** Whose stand-ins have been removed, each with whether it was there to go too. */
  private readonly removed = new Map<string, boolean>();
  /** Real files whose place an ordinary file has taken, while their stand-ins are still tracked. */
  private readonly replaced = new Set<string>();
  /** False on a disk that tells all spellings apart. */
  private fold: ((path: string) => string) | false | undefined;
  private folded: { readonly version: number; readonly paths: ReadonlySet<string> } | undefined;
  private loadedStore: StandInStore | undefined;

  constructor(
    private readonly workingCopy: WorkingCopy,
    readonly layout: StandInLayout & { load(): StandInStore },
  ) {
    this.prefix = `${layout.folder}/`;
    this.records = new StandInRecords(workingCopy.repo, layout);
  }

  get store(): StandInStore {
    this.loadedStore ??= this.layout.load();
    return this.loadedStore;
  }

  /** False in a repository that merely has the extension enabled. */
  get areInUse(): boolean {
    const { repo, files } = this.workingCopy;
    return repo.requirements.has(this.layout.requirement) || files.exists(this.layout.folder);
  }

  nameOf(path: string): string {
    return this.prefix + path;
  }

  /** Undefined unless it is a stand-in's name. */
  pathOf(name: string): string | undefined {
    return name.startsWith(this.prefix) ? name.slice(this.prefix.length) : undefined;
  }

  /** Whether a file that the dirstate lacks is nevertheless no unknown one. */
  accountsFor(path: string): boolean {
    const { dirstate } = this.workingCopy;
    if (isWithin(path, this.layout.folder) || dirstate.get(this.nameOf(path))) return true;
    this.fold ??= foldingOf(this.workingCopy) ?? false;
    const { fold } = this;
    if (!fold) return false;
    if (this.folded?.version !== dirstate.version)
      this.folded = {
        version: dirstate.version,
        paths: new Set(Array.from(this.entries().keys(), (each) => fold(each))),
      };
    return this.folded.paths.has(fold(path));
  }

  /** The stand-ins' entries, under the real names. */
  entries(): Map<string, DirstateEntry> {
    const entries = new Map<string, DirstateEntry>();
    this.workingCopy.dirstate.entries.forEach((entry, name) => {
      const path = this.pathOf(name);
      if (path !== undefined) entries.set(path, entry);
    });
    return entries;
  }

  /** Undefined unless a regular file is there. */
  stat(path: string): Stats | undefined {
    const { files } = this.workingCopy;
    const stats = files.isReachable(path) ? files.stat(path) : undefined;
    return stats?.isFile() ? stats : undefined;
  }

  /** The real file that a stand-in in the dirstate speaks for now, if any. */
  realFileOf(name: string): { readonly path: string; readonly stats: Stats } | undefined {
    const path = this.pathOf(name);
    if (path === undefined || this.replaced.has(path)) return undefined;
    const { dirstate } = this.workingCopy;
    const entry = dirstate.get(name);
    const stats = entry && (entry.tracked || !dirstate.isTracked(path)) ? this.stat(path) : undefined;
    return stats && { path, stats };
  }

  describe(path: string, stats: Stats): Buffer {
    const { files, parent1 } = this.workingCopy;
    const known = this.described.get(path);
    if (known?.identity === identityOf(stats)) return known.standIn;
    const clean = this.records.whenClean(path);
    if (clean && judgeByStats(clean, stats, true) === "clean") {
      const standIn = parent1.read(this.nameOf(path));
      this.described.set(path, { standIn, identity: identityOf(stats) });
      return standIn;
    }
    const clock = files.readClock();
    const standIn = asBuffer(this.store.describe(path));
    const isSettled = clock === undefined || stats.ctimeMs < clock;
    this.described.set(path, { standIn, identity: isSettled ? identityOf(stats) : undefined });
    this.records.note(path, stats, clock, standIn);
    this.hasNews = true;
    return standIn;
  }

  /** Undefined if the file on the disk is what counts. */
  read(name: string): Buffer | undefined {
    const real = this.realFileOf(name);
    return real && this.describe(real.path, real.stats);
  }

  /** Whether a missing real file is yet to come, or could not be had. */
  isUndelivered(path: string): boolean {
    const standIn = this.onDisk(this.nameOf(path));
    if (!standIn || standIn.length <= BLANK.length || this.stat(path)) return false;
    return this.awaited.has(path) || this.store.isUndelivered({ path, standIn });
  }

  /** Whether the stand-in on the disk is the parent's. */
  isAsCommitted(name: string): boolean {
    const { parent1 } = this.workingCopy;
    return parent1.has(name) && this.onDisk(name)?.equals(parent1.read(name)) === true;
  }

  /** The status of a stand-in. Undefined for any other file, and where the stand-in on the disk decides. */
  judge(name: string, entry: DirstateEntry, countsUndelivered = false): Verdict | undefined {
    const path = this.pathOf(name);
    if (path === undefined || !entry.tracked) return undefined;
    const stats = this.realFileOf(name)?.stats;
    if (!stats) return countsUndelivered || !this.isUndelivered(path) ? "deleted" : undefined;
    if (isAdded(entry)) return "added";
    const { workingCopy } = this;
    const { parent1 } = workingCopy;
    if (entry.fromMerge || !parent1.has(name) || workingCopy.flag(name) !== parent1.flag(name))
      return "modified";
    const clean = this.records.whenClean(path);
    const verdict = clean && judgeByStats(clean, stats, true);
    return verdict ?? (this.describe(path, stats).equals(parent1.read(name)) ? "clean" : "modified");
  }

  /** Starts to track a real file, without reading it. */
  add(path: string): void {
    const name = this.nameOf(path);
    this.workingCopy.dirstate.track(name);
    this.put(name, BLANK, "");
  }

  /** Copies or renames a stand-in, and its real file unless that has been done already or it is missing. */
  copy(source: string, target: string, { rename = false, after = false }): void {
    const { files, repo } = this.workingCopy;
    const [from, to] = [source, target].map((name) => name.slice(this.prefix.length));
    for (const name of rename ? [source, target] : [target]) repo.hooks.beforeFileChange.call(name);
    const replaced = after ? undefined : this.realFileOf(target);
    if (replaced) this.keep(replaced.path, replaced.stats);
    const [standIn = BLANK, flag] = [this.onDisk(source), this.workingCopy.flag(source)];
    if (!after && this.stat(from))
      files.unheard(() => (rename ? files.move(from, to) : files.copy(from, to)));
    this.put(target, standIn, flag);
    this.awaited.add(to);
  }

  /** Before any file is written. */
  beforeWrite(name: string, contents: Buffer, flag: FileFlag, isCheckout: boolean): void {
    const { dirstate, files } = this.workingCopy;
    const path = this.pathOf(name);
    if (path === undefined) {
      const real = dirstate.isTracked(this.nameOf(name)) && this.realFileOf(this.nameOf(name));
      if (real) this.keep(real.path, real.stats);
      if (real) this.replaced.add(name);
      return;
    }
    files.audit(path);
    this.awaited.add(path);
    this.replaced.delete(path);
    const stats = this.stat(path);
    if (!stats) this.moveLinkAside(path);
    if (!stats || (!isCheckout && dirstate.isTracked(path))) return;
    if (this.describe(path, stats).equals(contents)) this.setFlag(path, stats, flag);
    else if (isCheckout || dirstate.get(name)) this.discard(path, stats);
    else this.moveAside(path);
  }

  /** A link has no stand-in, so the store could not keep it. */
  private moveLinkAside(path: string): void {
    const { files, dirstate } = this.workingCopy;
    if (files.isReachable(path) && files.stat(path)?.isSymbolicLink() && !dirstate.isTracked(path))
      this.moveAside(path);
  }

  private moveAside(path: string): void {
    const { files, repo } = this.workingCopy;
    let backup = `${path}.orig`;
    while (files.exists(backup)) backup += ".orig";
    repo.ui.warn(`${path}: replacing untracked file\n`);
    files.unheard(() => files.move(path, backup));
  }

  beforeSetFlag(name: string, flag: FileFlag): void {
    const real = this.realFileOf(name);
    if (real) this.setFlag(real.path, real.stats, flag);
  }

  beforeRemove(name: string): void {
    const path = this.pathOf(name);
    if (path === undefined || !this.workingCopy.dirstate.isTracked(name)) return;
    const real = this.realFileOf(name);
    if (real) this.discard(path, real.stats);
    this.removed.set(path, real !== undefined);
  }

  /** Runs what moves a real file elsewhere. Listeners hear of its stand-in, since they could not hold the file. */
  takingAway(name: string, move: () => void): void {
    const real = this.realFileOf(name);
    if (!real) return;
    this.workingCopy.repo.hooks.beforeFileChange.call(name);
    this.keep(real.path, real.stats);
    this.workingCopy.files.unheard(move);
  }

  /** Saves a real file that is about to be replaced, so that an undo or another try at a merge can have it back. */
  private keep(path: string, stats: Stats): void {
    this.store.keep({ path, standIn: this.describe(path, stats) });
  }

  /** Gives edited files' stand-ins their present contents on the disk, as Mercurial does before a checkout. */
  refresh(names: readonly string[]): void {
    for (const name of names) {
      const real = this.realFileOf(name);
      if (!real) continue;
      this.keep(real.path, real.stats);
      this.put(name, this.describe(real.path, real.stats), flagOfStats(real.stats));
    }
  }

  /** Before a changeset is written with this file. Gives its contents, if it is a stand-in. */
  beforeCommit(name: string, file: { read(): Buffer }): Buffer | undefined {
    const path = this.pathOf(name);
    if (path === undefined) return undefined;
    const standIn = file.read();
    setRequirement(this.workingCopy.repo, this.layout.requirement);
    const isPresent = this.realFileOf(name) !== undefined;
    const isFile = isPresent && this.described.get(path)?.standIn.equals(standIn);
    const isMissing = !isPresent && !this.awaited.has(path) && this.onDisk(name)?.equals(standIn);
    this.store.commit({ path, standIn }, isFile ? "file" : isMissing ? "missing" : "history");
    if (isFile && this.workingCopy.has(name)) this.put(name, standIn, this.workingCopy.flag(name));
    return standIn;
  }

  /** The real contents behind those of the names that are stand-ins. */
  open(tree: Tree, names: readonly string[]): Map<string, StreamedContents> {
    const files = names.flatMap((name): StandInFile[] => {
      const path = this.pathOf(name);
      return path === undefined ? [] : [{ path, standIn: tree.read(name) }];
    });
    const opened = files.length > 0 ? this.store.open(files) : [];
    return new Map(opened.map((contents, index) => [this.nameOf(files[index].path), contents]));
  }

  /** Has the next delivery try again for every tracked real file that is missing. */
  awaitMissing(): void {
    for (const [path, { tracked }] of this.entries()) {
      if (!tracked) continue;
      this.moveLinkAside(path);
      this.awaited.add(path);
    }
  }

  /** Brings the real files of the stand-ins that have been written. */
  deliver(isCheckout: boolean): void {
    const { workingCopy } = this;
    const { files, dirstate } = workingCopy;
    const wanted = [...this.awaited].sort().flatMap((path) => {
      const name = this.nameOf(path);
      const standIn = dirstate.isTracked(name) && !files.isFileOrLink(path) ? this.onDisk(name) : undefined;
      const isKnown = standIn && standIn.length > BLANK.length;
      return isKnown ? { path, standIn, isExecutable: workingCopy.flag(name) === "x" } : [];
    });
    const gone = [...this.removed].filter(([path]) => !dirstate.isTracked(this.nameOf(path)));
    const removed = gone.filter(([path, wasThere]) => wasThere && !dirstate.isTracked(path)).length;
    for (const set of [this.awaited, this.removed, this.replaced]) set.clear();
    if (wanted.length + gone.length === 0) return;
    setRequirement(workingCopy.repo, this.layout.requirement);
    const written = new Map<string, Stats | undefined>();
    const wrote = (path: string) => void written.set(path, this.stat(path));
    this.store.deliver({ files: wanted, removed, isCheckout, wrote });
    files.auditor.forget();
    files.version++;
    const clock = files.readClock();
    for (const { path, standIn } of wanted) {
      const stats = written.get(path);
      if (stats) this.records.note(path, stats, clock, standIn);
    }
  }

  afterLock(): void {
    if (this.areInUse) this.records.read();
  }

  /** Leaves the disk as Mercurial expects it: one stand-in for each tracked real file, and their own dirstate. */
  beforeUnlock(): void {
    if (!this.areInUse) return;
    const { files, dirstate, parent1 } = this.workingCopy;
    const entries = this.entries();
    for (const path of new Set([...this.records.paths, ...entries.keys()])) {
      const name = this.nameOf(path);
      const isTracked = dirstate.isTracked(name);
      if (isTracked === files.isFileOrLink(name) || !files.isAcceptable(name)) continue;
      if (!isTracked) files.unheard(() => files.remove(name));
      else if (this.stat(path))
        this.put(name, parent1.has(name) ? parent1.read(name) : BLANK, parent1.flag(name));
    }
    try {
      this.deliver(false);
    } finally {
      this.records.write(entries);
      this.hasNews = false;
    }
  }

  private onDisk(name: string): Buffer | undefined {
    const { files } = this.workingCopy;
    return this.stat(name) && files.unheard(() => files.read(name));
  }

  private put(name: string, contents: Buffer, flag: FileFlag): void {
    const { files } = this.workingCopy;
    files.unheard(() => files.write(name, contents, flag));
  }

  private setFlag(path: string, { mode }: Stats, flag: FileFlag): void {
    const { files } = this.workingCopy;
    if (files.traits.hasExecutableBit && (flagOfStats({ mode }) === "x") !== (flag === "x"))
      setMode(files.pathOf(path), withExecutable(mode, flag === "x"));
  }

  private discard(path: string, stats: Stats): void {
    const { files } = this.workingCopy;
    this.keep(path, stats);
    files.unheard(() => files.remove(path));
  }
}
