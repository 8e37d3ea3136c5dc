import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_ID, shortId, WORKING_ID, WORKING_REV } from "@amalgam/base/node-id";
import { HAS_WINDOWS_FILES } from "@amalgam/base/platform/file-names";
import type { FileStats, Stats } from "@amalgam/base/platform/files";
import { LARGEST_FILE } from "@amalgam/base/size-limits";
import type { Matcher } from "@amalgam/match/matcher";
import type { Dirstate } from "@amalgam/store/dirstate/dirstate";
import type { Parents } from "@amalgam/store/dirstate/format";
import { NARROW_REQUIREMENT } from "@amalgam/store/layout/requirements";
import type { Manifest } from "@amalgam/store/manifest/manifest";
import type { Changeset } from "../history/changeset.ts";
import { changedNested } from "../history/nested-entries.ts";
import { changedFiles, manifestWithChanges, type Status, type StatusOptions } from "../history/status.ts";
import type { FileFlag, WorkingTree } from "../history/tree.ts";
import { runInScope } from "../storage/scope.ts";
import { flagOfStats, WorkingFiles } from "./files.ts";
import { ContentFilters } from "./filters.ts";
import { ignoreRulesHash, isIgnoredBy, readIgnoreRules } from "./ignore.ts";
import { KeptFlags } from "./kept-flags.ts";
import { localStatus } from "./local-status.ts";
import { SavedState } from "./saved-state.ts";
import { type ScanOptions, scanWorkingCopy } from "./scan.ts";
import { CheckoutScope } from "./scope.ts";
import { StandIns } from "./stand-ins.ts";
import type { WorkingRepository } from "./working-repository.ts";

/** Which things count as changes, besides modified, added and removed files. */
export interface DirtyOptions {
  /** Missing files. Off by default. */
  readonly missing?: boolean;
  /** A second parent. On by default. */
  readonly merge?: boolean;
  /** A branch name other than the parent's. On by default. */
  readonly branch?: boolean;
  /** Changes in nested repositories. On by default. */
  readonly nested?: boolean;
}

/**
 * The checked-out files and what is tracked. Change it only under `withWorkingCopyLock`, whose release saves
 * the dirstate. Contents pass through the filters here; `files` has them as they are on disk.
 */
export class WorkingCopy implements WorkingTree {
  readonly rev = WORKING_REV;
  readonly id = WORKING_ID;
  readonly files: WorkingFiles;
  readonly filters: ContentFilters;
  readonly keptFlags: KeptFlags | undefined;
  /** Undefined unless an extension provides them. */
  readonly standIns: StandIns | undefined;
  private readonly saved: SavedState;
  private cleanState: string | undefined;
  private knownBranch: string | undefined;
  private knownParent: Changeset | undefined;
  private knownIgnoreRules: Matcher | undefined;
  private knownIgnoreStamp: string | undefined;
  private knownManifest: { readonly state: string; readonly manifest: Manifest } | undefined;
  private knownScope: CheckoutScope | undefined;
  private hasWarnedOfParent = false;

  constructor(readonly repo: WorkingRepository) {
    this.keptFlags = HAS_WINDOWS_FILES ? new KeptFlags(this) : undefined;
    this.files = new WorkingFiles(repo, this.keptFlags);
    this.filters = new ContentFilters(repo);
    this.saved = new SavedState(repo, (path) => this.scope?.admit(path));
    this.standIns = repo.services.standIns && new StandIns(this, repo.services.standIns);
    this.files.standIns = this.standIns;
  }

  /** It is replaced when the working copy is invalidated, so do not keep it across a lock or a transaction. */
  get dirstate(): Dirstate {
    return this.saved.dirstate;
  }

  /** The second is `NULL_ID` outside a merge. A parent that the repository lacks counts as null. */
  get parentIds(): Parents {
    const [first, second] = this.dirstate.parents;
    return [this.validParent(first), this.validParent(second)];
  }

  get parent1(): Changeset {
    const id = this.validParent(this.dirstate.parents[0]);
    if (this.knownParent?.id !== id) this.knownParent = this.repo.changeset(id);
    return this.knownParent;
  }

  /** The null changeset outside a merge. */
  get parent2(): Changeset {
    return this.repo.changeset(this.parentIds[1]);
  }

  get isMerge(): boolean {
    return this.parentIds[1] !== NULL_ID;
  }

  get parents(): readonly Changeset[] {
    return this.isMerge ? [this.parent1, this.parent2] : [this.parent1];
  }

  /**
   * Moves the parents and leaves the files alone. Giving up a second parent turns what was merged into plain
   * changes, and drops copy records that no longer have a source.
   */
  setParents(first: NodeId, second: NodeId = NULL_ID): void {
    const { dirstate } = this;
    const endsMerge = dirstate.parents[1] !== NULL_ID && second === NULL_ID;
    this.keptFlags?.beforeMove(first);
    dirstate.setParentIds(first, second);
    if (second !== NULL_ID) return;
    const parent = this.parent1;
    for (const [path, entry] of endsMerge ? dirstate.entries : []) {
      if (!entry.fromMerge) continue;
      // An untracked file that was merged counts as the parent's only while the merge lasts.
      dirstate.setState(path, { ...entry, fromMerge: false, inParent1: entry.inParent1 && parent.has(path) });
      if (parent.has(path)) dirstate.setCopySource(path, undefined);
    }
    for (const [path, source] of dirstate.copies) {
      if (!parent.has(path) && !parent.has(source)) dirstate.setCopySource(path, undefined);
    }
  }

  /** The branch that the next commit will be on, in stored form. */
  get branch(): string {
    this.knownBranch ??= this.saved.readBranch();
    return this.knownBranch;
  }

  /** Takes effect on disk at once. A transaction that is aborted puts it back, with the dirstate. */
  setBranch(name: string): void {
    this.saved.writeBranch(name);
    this.knownBranch = name;
  }

  /** Costs a status, and is kept until this process changes the working copy or asks for another status. */
  get manifest(): Manifest {
    if (this.knownManifest?.state !== this.state) {
      const manifest = manifestWithChanges(this.parent1.manifest, this.status(), (path) => this.flag(path));
      this.knownManifest = { state: this.state, manifest };
    }
    return this.knownManifest.manifest;
  }

  /** Undefined unless there may be rules that leave files out. */
  get scope(): CheckoutScope | undefined {
    const { hooks, requirements } = this.repo;
    if (hooks.checkoutRules.isUsed() || requirements.has(NARROW_REQUIREMENT))
      this.knownScope ??= new CheckoutScope(this.repo);
    return this.knownScope;
  }

  /** Whether this is a file of the parent that a sparse or narrow working copy does not hold. */
  isLeftOut(path: string): boolean {
    return this.scope?.current !== undefined && !this.dirstate.get(path) && this.parent1.has(path);
  }

  /** Whether the file is tracked, even if it is missing or left out. */
  has(path: string): boolean {
    return this.dirstate.isTracked(path) || this.isLeftOut(path);
  }

  /** Works for untracked files too. */
  read(path: string, stats: FileStats | undefined = this.files.stat(path)): Buffer {
    if (!stats && this.isLeftOut(path)) return this.parent1.read(path);
    const flag = stats ? flagOfStats(stats) : "";
    return this.filters.toStored(this.files.read(path, stats), { path, flag });
  }

  /** Writes stored contents as a checkout of `changeset` would. It leaves the dirstate alone. */
  write(path: string, contents: Buffer, flag: FileFlag = "", changeset?: Changeset): Stats {
    return this.files.write(path, this.filters.toWorking(contents, { path, flag, changeset }), flag);
  }

  flag(path: string, own = this.files.stat(path)): FileFlag {
    const stats = this.standIns?.realFileOf(path)?.stats ?? own;
    if (!stats) return this.isLeftOut(path) ? this.parent1.flag(path) : "";
    const actual = stats.isDirectory() ? "" : flagOfStats(stats);
    if (actual === "l") return actual;
    if (this.keptFlags) return this.keptFlags.of(path);
    // What the file system cannot hold is taken to be as in the parents.
    const source = this.copySource(path) ?? path;
    const inherited = (this.parents.find((parent) => parent.has(source)) ?? this.parent1).flag(source);
    if (inherited === actual) return actual;
    if (inherited === "l" && !this.files.traits.hasSymbolicLinks) return inherited;
    return inherited === "l" || this.files.traits.hasExecutableBit ? actual : inherited;
  }

  copySource(path: string): string | undefined {
    return this.dirstate.copies.get(path);
  }

  /** Whether the file on disk would be stored with the same contents as that revision of it. */
  hasContentsOf(path: string, fileId: NodeId, stats: FileStats | undefined = this.files.stat(path)): boolean {
    const filelog = this.repo.store.filelog(path);
    const rev = filelog.rev(fileId);
    // No revision is that long, so the file need not be read, which would be refused.
    const isTooLarge = stats !== undefined && stats.size > LARGEST_FILE;
    if (isTooLarge && filelog.flags(rev) === 0 && !this.filters.mayConvert(path)) return false;
    return filelog.hasContents(rev, this.read(path, stats));
  }

  get ignoreRules(): Matcher {
    if (this.knownIgnoreRules) return this.knownIgnoreRules;
    const added = this.addedIgnoreRules;
    if (this.repo.retained)
      this.knownIgnoreStamp = added.length > 0 ? String(Math.random()) : ignoreRulesHash(this.repo);
    this.knownIgnoreRules = readIgnoreRules(this.repo, added);
    return this.knownIgnoreRules;
  }

  /** Those of extensions. Nothing tells when they change, so no search may rely on an earlier one. */
  get addedIgnoreRules(): readonly ((path: string) => boolean)[] {
    const { ignoreRules } = this.repo.hooks;
    return ignoreRules.isUsed() ? ignoreRules.call([]) : [];
  }

  /** In a resident process, it identifies `ignoreRules` as they were read. */
  get ignoreStamp(): string | undefined {
    return this.ignoreRules && this.knownIgnoreStamp;
  }

  /** Whether an ignore rule covers the path or a directory above it, tracked or not. */
  isIgnored(path: string): boolean {
    return isIgnoredBy(this.ignoreRules, path);
  }

  /** Against the first parent. `statusBetween` compares with other trees. */
  status(options: StatusOptions = {}): Status {
    this.knownManifest = undefined;
    return localStatus(this, options);
  }

  /** The sorted files that the matcher chooses: those in the dirstate, unknown ones, and any that it names. */
  walk(matcher: Matcher, options: ScanOptions = { unknown: true }): string[] {
    const paths: string[] = [];
    const add = (path: string) => paths.push(path);
    scanWorkingCopy(this, matcher, options, { known: add, untracked: add });
    return sortedText(paths);
  }

  isDirty({ missing = false, merge = true, branch = true, nested = true }: DirtyOptions = {}): boolean {
    if ((merge && this.isMerge) || (branch && this.branch !== this.parent1.branch)) return true;
    const status = this.status();
    if (changedFiles(status).length > 0 || (missing && status.deleted.length > 0)) return true;
    return nested && changedNested(this, missing).length > 0;
  }

  requireCleanNested(hint?: string): void {
    const [path] = changedNested(this, true);
    if (path !== undefined)
      throw new HgError("abort", `uncommitted changes in subrepository "${path}"`, { hint });
  }

  /** Throws if a file has changed or is missing, or (unless `merge` is false) a merge is uncommitted. */
  requireClean({ merge = true, hint }: { readonly merge?: boolean; readonly hint?: string } = {}): void {
    if (merge && this.isMerge) throw new HgError("state", "outstanding uncommitted merge", { hint });
    if (this.isDirty({ missing: true, merge: false, branch: false, nested: false })) {
      throw new HgError("state", "uncommitted changes", { hint });
    }
    this.requireCleanNested(hint);
    this.cleanState = this.state;
  }

  /** Whether `requireClean` has passed, and this process has changed nothing and taken no lock since. */
  get wasFoundClean(): boolean {
    return this.cleanState === this.state;
  }

  /** Puts the dirstate back as it was if the body fails. Files on disk are not restored. */
  restoringOnFailure<Result>(body: () => Result): Result {
    const snapshot = this.dirstate.snapshot();
    return runInScope({ succeeded() {}, failed: () => this.dirstate.restore(snapshot) }, body);
  }

  /** Writes a changed dirstate. In a transaction, that happens when it closes, and not if it is aborted. */
  save(): void {
    this.saved.save();
    this.keptFlags?.save();
  }

  /** Forgets what another process may have changed. Changes of our own that are not saved yet are kept. */
  refresh(): void {
    this.saved.refresh();
    this.forgetDerived();
  }

  /** Forgets everything that was read, and any changes that are not saved. */
  invalidate(): void {
    this.saved.invalidate();
    this.forgetDerived();
  }

  /** Changes whenever this process changes the working copy. */
  private get state(): string {
    return `${this.saved.generation} ${this.dirstate.version} ${this.files.version}`;
  }

  private forgetDerived(): void {
    this.keptFlags?.refresh();
    this.cleanState = undefined;
    this.knownBranch = undefined;
    this.knownIgnoreRules = undefined;
    this.knownScope?.forget();
    // Another narrowing shows other parts of a tree manifest.
    if (this.knownScope) this.knownParent = undefined;
    this.knownManifest = undefined;
    this.files.auditor.forget();
  }

  private validParent(id: NodeId): NodeId {
    if (id === NULL_ID || (id !== WORKING_ID && this.repo.findRev(id) !== undefined)) return id;
    if (!this.hasWarnedOfParent)
      this.repo.ui.warn(`warning: ignoring unknown working parent ${shortId(id)}!\n`);
    this.hasWarnedOfParent = true;
    return NULL_ID;
  }
}
