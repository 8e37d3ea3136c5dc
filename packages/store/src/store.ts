import type { Accelerator } from "@amalgam/accelerator/accelerator";
import { BoundedCache } from "@amalgam/base/bounded-cache";
import { modulePolicyOf } from "@amalgam/base/module-policy";
import type { NodeId } from "@amalgam/base/node-id";
import type { Directory } from "@amalgam/base/platform/directory";
import { statIfExists } from "@amalgam/base/platform/files";
import type { Retained } from "@amalgam/base/retained";
import type { Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import { Changelog } from "./changelog.ts";
import { contentsIn, Filelog } from "./filelog.ts";
import { NARROWING_FILE, Narrowing } from "./layout/narrowing.ts";
import {
  NARROW_REQUIREMENT,
  type RepositoryLayout,
  type Requirements,
  storeLayoutOf,
  TREE_REQUIREMENT,
} from "./layout/requirements.ts";
import { StoreFiles } from "./layout/store-files.ts";
import { ManifestLog } from "./manifest-log.ts";
import { RevlogContext } from "./revlog/context.ts";
import { EarlierWork } from "./revlog/earlier-work.ts";
import type { FlagProcessor } from "./revlog/flags.ts";
import { signatureOf } from "./revlog/index-file.ts";
import type { Revlog } from "./revlog/revlog.ts";
import { revlogSettings } from "./revlog/settings.ts";
import { removeUndoFiles, type SnapshotPlaces } from "./transaction/snapshots.ts";
import { type Participant, Transaction } from "./transaction/transaction.ts";
import { TreeManifestLog } from "./tree-manifest-log.ts";

export interface StoreOptions {
  readonly config: Config;
  readonly ui: Pick<Ui, "env" | "warn">;
  /** Reads what a running transaction shows to its hooks: set it when `HG_PENDING` is this repository. */
  readonly pending?: boolean;
  /** By revision flag. */
  readonly flagProcessors?: ReadonlyMap<number, FlagProcessor>;
  readonly retained?: Retained;
}

const CACHED_FILELOG_BYTES = 24 << 20;
/** What a filelog costs apart from its index file. */
const FILELOG_OVERHEAD = 8192;
/** Enough for almost any inline revlog. */
const SPARE_MEMORY = 1 << 18;

/** The history of a repository: its changelog, manifests and filelogs. Nothing is read until it is needed. */
export class Store {
  readonly requirements: Requirements;
  /** The store's folder, for files with plain names such as `phaseroots`, `obsstore` and `lock`. */
  readonly directory: Directory;
  readonly files: StoreFiles;
  readonly places: SnapshotPlaces;
  readonly context: RevlogContext;
  private openChangelog: Changelog | undefined;
  private openManifests: ManifestLog | undefined;
  private narrowspec: { readonly text: string; readonly narrowing: Narrowing } | undefined;
  private readonly filelogs = new BoundedCache<string, Filelog>(CACHED_FILELOG_BYTES, 64);
  private spareMemory: Buffer | undefined;
  private current: Transaction | undefined;
  /** The running transaction, if its revisions are to stay in memory when it closes. */
  private holder: Transaction | undefined;

  constructor(
    layout: RepositoryLayout,
    private readonly options: StoreOptions,
  ) {
    const { requirements, metadata, store } = layout;
    this.requirements = requirements;
    this.directory = store;
    this.files = new StoreFiles(store, storeLayoutOf(requirements));
    const bookmarks = requirements.has("bookmarksinstore") ? store : metadata;
    this.places = { store: this.files, plain: metadata, bookmarks };
    const settings = revlogSettings(requirements, options.config);
    this.context = new RevlogContext(
      this.files,
      settings,
      modulePolicyOf(options.ui.env),
      options.flagProcessors,
    );
    this.context.readsPending = options.pending ?? false;
    this.context.earlier = options.retained?.of(EarlierWork);
  }

  /** The same object for as long as the store lives. */
  get changelog(): Changelog {
    this.openChangelog ??= new Changelog(this.context);
    return this.openChangelog;
  }

  get manifests(): ManifestLog {
    this.openManifests ??= this.requirements.has(TREE_REQUIREMENT)
      ? new TreeManifestLog(this.context, this.narrowing)
      : new ManifestLog(this.context);
    return this.openManifests;
  }

  /** In a narrow clone, the files whose history is here. */
  get narrowing(): Narrowing | undefined {
    if (!this.narrowspec && this.requirements.has(NARROW_REQUIREMENT)) {
      const text = this.readNarrowspec();
      this.narrowspec = { text, narrowing: Narrowing.parse(text) };
    }
    return this.narrowspec?.narrowing;
  }

  /** Reads manifests anew, after a change to the requirements or to `narrowspec`. None may have been added yet. */
  reopenManifests(): void {
    this.narrowspec = undefined;
    this.openManifests = undefined;
  }

  /** Whether the file's history is here, as it is for any file outside a narrow clone. */
  hasHistoryOf(path: string): boolean {
    return this.narrowing?.matches(path) ?? true;
  }

  /** Undefined where the module policy leaves everything to JavaScript. */
  get accelerator(): Accelerator | undefined {
    return this.context.accelerator;
  }

  /** Empty if the file has no history. Ask again rather than keep it across writes. */
  filelog(path: string): Filelog {
    const changed = this.context.changed.get(`data/${path}`);
    let filelog = changed instanceof Filelog ? changed : this.filelogs.get(path);
    if (filelog?.isSuperseded !== false) {
      filelog = new Filelog(this.context, path);
      this.filelogs.set(path, filelog, FILELOG_OVERHEAD + filelog.indexSize);
    }
    return filelog;
  }

  /** For a pass over many filelogs. They take turns in one piece of memory, so nothing may outlast `use`. */
  visitFilelog<Result>(path: string, use: (filelog: Filelog) => Result): Result {
    const open = this.context.changed.get(`data/${path}`) ?? this.filelogs.get(path);
    if (open instanceof Filelog && !open.isSuperseded) return use(open);
    const memory = this.spareMemory ?? Buffer.allocUnsafeSlow(SPARE_MEMORY);
    this.spareMemory = undefined;
    const filelog = new Filelog(this.context, path, memory);
    try {
      return use(filelog);
    } finally {
      filelog.releaseMemory();
      this.spareMemory = memory;
    }
  }

  /** The contents of a file's revision. A resident process may know them without opening the filelog. */
  readFile(path: string, id: NodeId): Buffer {
    const stamp = () => signatureOf(statIfExists(this.files.pathOf(`data/${path}.i`)));
    const known = this.context.earlier?.knownText(id, stamp);
    if (known) return contentsIn(known);
    const filelog = this.filelog(path);
    return filelog.contents(filelog.rev(id));
  }

  /** The same, without keeping its filelog. */
  readFileOnce(path: string, id: NodeId): Buffer {
    const contents = this.visitFilelog(path, (filelog) => filelog.contents(filelog.rev(id)));
    return contents.buffer === this.spareMemory?.buffer ? Buffer.from(contents) : contents;
  }

  /** The running transaction. */
  get transaction(): Transaction | undefined {
    return this.current;
  }

  /**
   * Begins a transaction, or a level inside the running one. The caller holds the store's lock, and has
   * written the dirstate, to which an abort returns.
   */
  begin(name: string, report: Ui["warn"] = (text) => this.options.ui.warn(text)): Transaction {
    if (this.current) return this.current.nest();
    if (this.context.detached) throw new Error("a detached store takes no transaction");
    this.current = new Transaction({
      name,
      report,
      places: this.places,
      originalLength: this.changelog.length,
      hasDirstateV2: this.requirements.has("dirstate-v2"),
      participant: this.participant(),
    });
    return this.current;
  }

  /** From now on, added revisions stay in memory and need no transaction: a bundle seen as a repository. */
  detach(): void {
    this.context.detached = true;
  }

  /** Has the running transaction keep far more in memory before it writes, so that `holdBack` stays possible. */
  delayWrites(): void {
    this.context.isPatient = true;
  }

  /** Whether the running transaction has added revisions, and written none of them. */
  get canHoldBack(): boolean {
    return this.context.hasWritten && !this.context.hasFlushed;
  }

  /** Whether there are revisions that only this process can see, although their transaction has closed. */
  get isHolding(): boolean {
    return this.context.isHolding;
  }

  /**
   * Lets the running transaction close without writing its revisions, since a strip would cut them off again. They
   * can still be read, until `strip` drops them or `writeHeld` writes them. Nothing may be added meanwhile, and the
   * caller must have a copy on the disk.
   */
  holdBack(): void {
    this.holder = this.current;
  }

  /** Has a transaction write the revisions that were held back. If it is aborted, they are dropped. */
  writeHeld(transaction: Transaction): void {
    this.context.isHolding = false;
    for (const revlog of [this.changelog, ...this.context.changed.values()]) revlog.handOver(transaction);
  }

  /** Gives up the revisions that were held back. They are gone with the next `refresh`. */
  dropHeld(): void {
    this.context.isHolding = false;
    this.context.changed.clear();
  }

  /** Catches up with other processes; call it on taking the lock. Gives whether the changelog changed. */
  refresh(): boolean {
    if (this.context.detached || this.isHolding) return false;
    this.filelogs.clear();
    this.context.openFiles.closeAll();
    this.openManifests?.refresh();
    if (this.narrowspec && this.narrowspec.text !== this.readNarrowspec()) this.reopenManifests();
    return this.openChangelog?.refresh() ?? false;
  }

  /** The changesets below `rev` that `strip` would damage, and that must be saved and added again. */
  brokenByStrip(rev: number, paths: Iterable<string>): Set<number> {
    const broken = new Set(this.manifestRevlogsFrom(rev).flatMap((revlog) => revlog.linksBrokenByStrip(rev)));
    for (const path of paths) for (const link of this.filelog(path).linksBrokenByStrip(rev)) broken.add(link);
    return broken;
  }

  /**
   * Removes every changeset from `rev` on, with their manifests and their revisions of `paths`. It must be
   * the first change to revlogs in its transaction, and no abort brings them back. Afterwards, call
   * `removeUndoFiles`.
   */
  strip(rev: number, paths: Iterable<string>, transaction: Transaction): void {
    if (this.context.hasWritten) throw new Error("cannot strip after adding revisions in one transaction");
    const sizes = new Map([
      ...this.changelog.sizesAfterStrip(rev),
      ...this.manifestRevlogsFrom(rev).flatMap((revlog) => revlog.sizesAfterStrip(rev)),
    ]);
    for (const path of paths) {
      for (const [name, size] of this.filelog(path).sizesAfterStrip(rev)) sizes.set(name, size);
    }
    // A nodemap is trusted if its last revision matches, which it could again after others are added back.
    for (const revlog of [this.changelog, this.manifests.revlog]) revlog.nodemap?.discard();
    this.dropHeld();
    transaction.truncate(sizes);
    for (const [name, size] of sizes) if (size === 0 && name.includes("/")) this.files.fncache?.remove(name);
    this.refresh();
  }

  /** Leaves nothing for `hg rollback` to undo. */
  removeUndoFiles(): void {
    removeUndoFiles(this.places);
  }

  /** Aborts any transaction and closes the open files. The store reopens them if it is used again. */
  close(): void {
    this.current?.abort();
    this.context.openFiles.closeAll();
  }

  private readNarrowspec(): string {
    return this.directory.readTextIfExists(NARROWING_FILE) ?? "";
  }

  /** The manifests' revlogs to which the changesets from `firstRev` on may have added. */
  private manifestRevlogsFrom(firstRev: number): Revlog[] {
    const { changelog } = this;
    const { revlog, trees } = this.manifests;
    if (!trees) return [revlog];
    const folders = new Set([""]);
    for (let rev = firstRev; rev < changelog.length; rev++) {
      const [own, parent] = [rev, changelog.parent1(rev)].map((each) => changelog.entry(each).manifest);
      trees.forEachNew(own, [parent], (folder) => Boolean(folders.add(folder)));
    }
    return Array.from(folders, (folder) => trees.revlog(folder));
  }

  private participant(): Participant {
    const { context, files } = this;
    return {
      writePending: (transaction) => {
        if (this.isHolding) return false;
        context.flush();
        return this.changelog.writePending(transaction);
      },
      finalize: (transaction) => {
        this.openManifests?.revlog.checkAddedHashes();
        if (this.isHolding || this.holder === transaction) return;
        context.flush();
        this.changelog.flush();
        files.fncache?.save(transaction);
        if (!context.settings.persistentNodemap) return;
        for (const revlog of [this.changelog, this.manifests.revlog]) revlog.saveNodemap(transaction);
      },
      ended: (committed) => {
        context.isHolding ||= committed && this.holder === this.current;
        this.current = undefined;
        this.holder = undefined;
        context.endTransaction();
        if (committed) return;
        files.fncache?.discardChanges();
        this.refresh();
      },
    };
  }
}
