import { HgError } from "@amalgam/base/errors";
import { type NodeId, WORKING_ID, WORKING_REV } from "@amalgam/base/node-id";
import { ancestorsOf } from "@amalgam/match/paths";
import type { FileState } from "@amalgam/store/dirstate/entry";
import type { Manifest, ManifestEntry } from "@amalgam/store/manifest/manifest";
import { Changeset } from "../history/changeset.ts";
import type { FileChange } from "../history/new-changeset.ts";
import { UNCOMMITTED_ID } from "../history/status.ts";
import type { FileFlag, Tree } from "../history/tree.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { LayeredMap } from "./layered-map.ts";
import type { MergeTarget } from "./plan/target.ts";

interface HeldFile {
  readonly flag: FileFlag;
  /** The revision of this path that the contents are. */
  readonly storedAs?: NodeId;
  readonly source?: Changeset;
  read(): Buffer;
}

/**
 * What a clean working copy of a changeset would become through merges, held in memory. It keeps the same
 * records as the dirstate, so that committing it gives the same changeset.
 */
export class MemoryTree implements Tree, MergeTarget {
  readonly rev = WORKING_REV;
  readonly id = WORKING_ID;
  readonly isOnDisk = false;
  readonly tree: Tree = this;
  parents: readonly Changeset[];
  private readonly files: LayeredMap<string, HeldFile | undefined>;
  private readonly tracking: LayeredMap<string, FileState>;
  private readonly fromMerge: Set<string>;
  private readonly copySources: Map<string, string>;
  private readonly localVersions = new Map<string, Buffer>();
  private knownManifest: Manifest | undefined;
  /** The paths for which that manifest, or without one the parent's, may be out of date. */
  private readonly stale = new Set<string>();
  private readonly continuesAnother: boolean;

  /**
   * Another memory tree is continued, without its second parent. That tree stays as it is until this one is continued
   * in turn, and must not be used after that.
   */
  constructor(
    readonly repo: WorkingRepository,
    start: Changeset | MemoryTree,
  ) {
    const earlier = start instanceof Changeset ? undefined : start;
    this.parents = [start instanceof Changeset ? start : start.parents[0]];
    this.continuesAnother = earlier !== undefined;
    this.knownManifest = earlier?.manifest;
    this.files = earlier?.files.continued() ?? new LayeredMap();
    this.tracking = earlier?.tracking.continued() ?? new LayeredMap();
    this.fromMerge = new Set(earlier?.fromMerge);
    this.copySources = new Map(earlier?.copySources);
    if (earlier?.parents[1]) this.setSecondParent(undefined);
  }

  get manifest(): Manifest {
    this.knownManifest ??= this.parents[0].manifest;
    if (this.stale.size === 0) return this.knownManifest;
    const entries = new Map([...this.stale].map((path) => [path, this.entryOf(path)]));
    this.knownManifest = this.knownManifest.withChanges(entries);
    this.stale.clear();
    return this.knownManifest;
  }

  has(path: string): boolean {
    return Boolean(this.trackingOf(path)?.tracked);
  }

  exists(path: string): boolean {
    return this.file(path) !== undefined;
  }

  read(path: string): Buffer {
    const file = this.file(path);
    if (!file) throw new HgError("abort", `${path}: not found in manifest`);
    return file.read();
  }

  flag(path: string): FileFlag {
    return this.file(path)?.flag ?? "";
  }

  copySource(path: string): string | undefined {
    return this.has(path) ? this.copySources.get(path) : undefined;
  }

  copies(): ReadonlyMap<string, string> {
    return this.copySources;
  }

  write(path: string, contents: Buffer, flag: FileFlag): void {
    this.hold(path, { flag, read: () => contents });
  }

  take(path: string, source: Changeset, sourcePath: string, flag: FileFlag): void {
    let contents: Buffer | undefined;
    const storedAs = sourcePath === path ? source.fileId(path) : undefined;
    this.hold(path, { flag, storedAs, source, read: () => (contents ??= source.read(sourcePath)) });
  }

  /** The same for a revision of the path itself, without the manifest that names it. */
  takeRevision(path: string, id: NodeId, flag: FileFlag): void {
    const filelog = this.repo.store.filelog(path);
    this.hold(path, { flag, storedAs: id, read: () => filelog.contents(filelog.rev(id)) });
  }

  setFlag(path: string, flag: FileFlag): void {
    const file = this.file(path);
    if (file) this.hold(path, { ...file, flag });
  }

  remove(path: string): void {
    this.hold(path, undefined);
  }

  makeRoom(): void {}

  saveBackup(): void {}

  dropBackup(): void {}

  preserve(path: string): string {
    const key = `:${path}`;
    this.localVersions.set(key, this.read(path));
    return key;
  }

  preserved(key: string): Buffer {
    const contents = this.localVersions.get(key);
    if (!contents) throw new Error(`no local version was kept as ${key}`);
    return contents;
  }

  trackingOf(path: string): FileState | undefined {
    return (
      this.tracking.get(path) ?? (this.parents[0].has(path) ? { tracked: true, inParent1: true } : undefined)
    );
  }

  track(path: string, state: FileState): void {
    this.tracking.set(path, state);
    if (state.fromMerge) this.fromMerge.add(path);
    else this.fromMerge.delete(path);
    this.copySources.delete(path);
    this.stale.add(path);
  }

  markCopied(path: string, source: string): void {
    if (path !== source) this.copySources.set(path, source);
    this.stale.add(path);
  }

  /** Without a second parent, merged files become ordinary changes, and keep only copies within the first. */
  setSecondParent(second: Changeset | undefined): void {
    const [first] = this.parents;
    this.parents = second ? [first, second] : [first];
    if (second) return;
    for (const [path, source] of this.copySources) {
      const isKept = this.fromMerge.has(path)
        ? !first.has(path) && first.has(source)
        : first.has(path) || first.has(source);
      if (isKept) continue;
      this.copySources.delete(path);
      this.stale.add(path);
    }
    for (const path of this.fromMerge) {
      this.tracking.set(path, { ...this.tracking.get(path), fromMerge: false });
      this.stale.add(path);
    }
    this.fromMerge.clear();
  }

  /** What a commit would record, as `writeChangeset` takes it. */
  changes(): Map<string, FileChange | undefined> {
    const changes = new Map<string, FileChange | undefined>();
    for (const path of new Set([...this.files.keys(), ...this.tracking.keys()])) {
      const file = this.changedFile(path);
      if (file) changes.set(path, { ...file, copySource: this.copySources.get(path) });
      else if (!this.has(path) && this.parents[0].has(path)) changes.set(path, undefined);
    }
    return changes;
  }

  /** The files that the parent lacks, of those that were written since the tree that this one continues. */
  recentlyAdded(): string[] {
    return this.addedAmong(this.files.recent.keys());
  }

  /** The new files that a disk could not hold, because a file and a directory would share a name. */
  pathClashes(): string[] {
    const isUnderFile = (path: string) => ancestorsOf(path).some((above) => this.exists(above));
    const clashes = (path: string) =>
      this.exists(path) && (isUnderFile(path) || this.manifest.hasDirectory(path));
    if (this.continuesAnother && ![...this.files.recent.keys()].some(clashes)) return [];
    const hasDirectory = (path: string) =>
      this.parents[0].manifest.hasDirectory(path) && this.manifest.hasDirectory(path);
    return this.addedAmong(this.files.keys()).filter((path) => hasDirectory(path) || isUnderFile(path));
  }

  private addedAmong(paths: Iterable<string>): string[] {
    return [...paths].filter((path) => this.exists(path) && !this.parents[0].has(path));
  }

  /** The file, if it is tracked and a commit would give it a new entry. */
  private changedFile(path: string): HeldFile | undefined {
    const file = this.has(path) ? this.file(path) : undefined;
    const isChanged =
      file && (this.fromMerge.has(path) || this.copySources.has(path) || this.differsFromParent(path, file));
    return isChanged ? file : undefined;
  }

  private entryOf(path: string): ManifestEntry | undefined {
    const file = this.changedFile(path);
    if (file) return { id: UNCOMMITTED_ID, flag: file.flag };
    return this.has(path) ? this.parents[0].manifest.find(path) : undefined;
  }

  private file(path: string): HeldFile | undefined {
    if (this.files.has(path)) return this.files.get(path);
    const [parent] = this.parents;
    const entry = parent.manifest.find(path);
    return entry && { flag: entry.flag, read: () => parent.read(path) };
  }

  private hold(path: string, file: HeldFile | undefined): void {
    this.files.set(path, file);
    this.stale.add(path);
  }

  private differsFromParent(path: string, file: HeldFile): boolean {
    const entry = this.parents[0].manifest.find(path);
    if (entry?.flag !== file.flag) return true;
    if (!this.repo.store.hasHistoryOf(path)) return file.storedAs !== entry.id;
    const filelog = this.repo.store.filelog(path);
    if (file.storedAs && filelog.isChangeOf(file.storedAs, entry.id)) return true;
    return !filelog.hasContents(filelog.rev(entry.id), file.read());
  }
}
