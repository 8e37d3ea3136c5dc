// The large files of a working copy. The program keeps them in step with their stand-ins, and asks this for contents.
import {
  HgError,
  platform,
  type Repository,
  type StandInDelivery,
  type StandInFile,
  type StandInStore,
  type StreamedContents,
} from "amalgam-hg";
import { parseMegabytes, type RunState } from "./commands/run-state.ts";
import { fetch } from "./store/fetching.ts";
import { hashOf, LocalStore, readChecked, sizeOf, WrongContents, writeChecked } from "./store/local-store.ts";
import {
  checkedHash,
  hashIn,
  isHash,
  type Largefile,
  largefileOf,
  PREFIX,
  standInFor,
} from "./store/stand-ins.ts";
import { readUndelivered, recordUndelivered } from "./store/undelivered.ts";

const { files: disk, paths } = platform;

export class WorkingFiles implements StandInStore {
  private readonly store: LocalStore;
  private rule: ((path: string, size: number) => boolean) | undefined;

  constructor(
    private readonly repo: Repository,
    private readonly state: RunState,
  ) {
    this.store = new LocalStore(repo);
  }

  describe(path: string): Uint8Array {
    return standInFor(hashOf(disk.readPieces(this.absolute(path))));
  }

  claims(path: string, size: number): boolean {
    const { large, normal } = this.state.adding;
    if (large || normal) return Boolean(large);
    this.rule ??= this.readRule();
    return this.rule(path, size);
  }

  keep(file: StandInFile): void {
    const { path, hash } = largefileOf(file);
    // The working file may be the only sound copy.
    if (this.store.setAsideDamaged(hash)) return;
    try {
      this.store.add(checkedHash({ path, hash }), disk.readPieces(this.absolute(path)));
    } catch (error) {
      throw error instanceof WrongContents
        ? new HgError("abort", `${path} changed while it was being read`)
        : error;
    }
  }

  commit(file: StandInFile, origin: "file" | "missing" | "history"): void {
    const { path, hash } = largefileOf(file);
    if (origin === "file") this.keep(file);
    // This also takes it from the user's cache into the repository.
    const isStored = this.store.find(hash) !== undefined;
    if (origin === "missing" && !isStored)
      this.repo.ui.warn(`${path}: largefile ${hash} not available from local store\n`);
    this.store.share(hash);
  }

  deliver({ files, removed, isCheckout, wrote }: StandInDelivery): void {
    const { repo, state } = this;
    const report = (text: string) => isCheckout && !state.isQuiet && repo.ui.status(text);
    const wanted = files.map(largefileOf);
    report("getting changed largefiles\n");
    recordUndelivered(
      repo,
      wanted.filter(({ hash }) => isHash(hash)),
      [],
    );
    this.fetch(wanted);
    const delivered = wanted.filter((file, index) => {
      if (!this.write(file, files[index].isExecutable)) return false;
      wrote(file.path);
      return true;
    });
    recordUndelivered(repo, [], delivered);
    report(`${delivered.length} largefiles updated, ${removed} removed\n`);
  }

  isUndelivered(file: StandInFile): boolean {
    const { path, hash } = largefileOf(file);
    return !this.store.findOwn(hash) || readUndelivered(this.repo).get(path) === hash;
  }

  open(files: readonly StandInFile[]): StreamedContents[] {
    const wanted = files.map(largefileOf);
    // The working copy's own version may not be stored yet.
    const isWorking = ({ path, hash }: Largefile) => {
      const { workingCopy } = this.repo;
      const standIn =
        disk.exists(this.absolute(path)) && workingCopy.canHold(path)
          ? workingCopy.read(PREFIX + path)
          : undefined;
      return standIn !== undefined && hashIn(standIn) === hash;
    };
    const working = new Set(wanted.filter((file) => !this.store.find(file.hash) && isWorking(file)));
    this.fetch(wanted.filter((file) => !working.has(file)));
    return wanted.map((file) => {
      const source = working.has(file) ? this.absolute(file.path) : this.store.find(file.hash);
      if (source) return { size: sizeOf(source), pieces: () => readChecked(source, file.hash) };
      const reason = this.state.isArchiving
        ? "not found in repo store or system cache"
        : "is not in cache and could not be downloaded";
      throw new HgError("abort", `largefile ${file.path} ${reason}`);
    });
  }

  chooseVersion(
    path: string,
    standIns: Readonly<Record<"base" | "local" | "other", Uint8Array>>,
  ): "local" | "other" {
    const [base, local, other] = [standIns.base, standIns.local, standIns.other].map(hashIn);
    const question =
      `largefile ${path} has a merge conflict\nancestor was ${base}\n` +
      `you can keep (l)ocal ${local} or take (o)ther ${other}.\nwhat do you want to do?`;
    return this.repo.ui.choose(question, ["l", "o"], "l") === "l" ? "local" : "other";
  }

  chooseStandIn(path: string, side: "local" | "other"): boolean {
    const question =
      side === "local"
        ? `remote turned local largefile ${path} into a normal file\nkeep (l)argefile or use (n)ormal file?`
        : `remote turned local normal file ${path} into a largefile\nuse (l)argefile or keep (n)ormal file?`;
    return this.repo.ui.choose(question, ["l", "n"], "l") === "l";
  }

  private absolute(path: string): string {
    return paths.join(this.repo.root, path);
  }

  /** The settings count only where there are large files already. */
  private readRule(): (path: string, size: number) => boolean {
    const { config, storage, workingCopy } = this.repo;
    const hasAny =
      storage.requirements.includes("largefiles") ||
      workingCopy.trackingChanges().some(({ path, tracked }) => tracked && path.startsWith(PREFIX));
    const configured = hasAny ? (config.string("largefiles", "minsize") ?? "10") : "0";
    const least = parseMegabytes(this.state.adding.lfsize || configured);
    const patterns = hasAny ? config.list("largefiles", "patterns") : [];
    const matches = patterns.length > 0 ? this.repo.matcher({ patterns }) : undefined;
    return (path, size) => (least > 0 && size >= least) || matches?.(path) === true;
  }

  private fetch(files: readonly Largefile[]): void {
    const failure = fetch(this.repo, files, this.state.sourceOf(this.repo));
    if (failure === undefined) return;
    this.repo.ui.warn(`cannot fetch largefiles: ${failure}\n`);
    this.state.hasFailedToFetch = true;
  }

  private write({ path, hash }: Largefile, isExecutable: boolean): boolean {
    const { ui, workingCopy } = this.repo;
    const source = this.store.find(hash);
    if (!source) return false;
    const target = this.absolute(path);
    const folders = path.split("/").map((_, index, parts) => this.absolute(parts.slice(0, index).join("/")));
    const isBlocked =
      !workingCopy.canHold(path) ||
      folders.slice(1).some((folder) => (disk.info(folder)?.kind ?? "folder") !== "folder");
    if (!isBlocked && disk.info(target)?.kind === "folder" && disk.list(target).length === 0)
      disk.remove(target);
    if (isBlocked || disk.info(target)) {
      ui.warn(`${path}: cannot write largefile, since something is in its way\n`);
      return false;
    }
    try {
      writeChecked(target, hash, disk.readPieces(source));
    } catch (error) {
      if (!(error instanceof WrongContents)) throw error;
      ui.warn(`${path}: data corruption in ${source} with hash ${error.actual}\n`);
      this.store.setAsideDamaged(hash);
      return false;
    }
    if (isExecutable) disk.setExecutable(target, true);
    return true;
  }
}
