import { HgError } from "@amalgam/base/errors";
import { LargeBuffers } from "@amalgam/base/large-buffers";
import { type NodeId, NULL_REV } from "@amalgam/base/node-id";
import type { Ui } from "@amalgam/base/ui";
import { outsideNarrowClone } from "../layout/narrowing.ts";
import { FLAG_ELLIPSIS } from "../revlog/flags.ts";
import type { Revlog } from "../revlog/revlog.ts";
import type { Store } from "../store.ts";
import type { Transaction } from "../transaction/transaction.ts";
import type { ChangegroupReader, RevisionDelta } from "./format.ts";

export interface AddOptions {
  /** Hears of each stage. Without it nothing is said. */
  readonly ui?: Ui;
  /** Requires the file revisions to be exactly those that the new manifests name. */
  readonly validate?: boolean;
  /** The changegroup was made just now from a store on this machine, so nothing can have altered it. */
  readonly isTrusted?: boolean;
}

export interface Added {
  /** The changesets in the changegroup that the store had already. */
  readonly duplicates: readonly number[];
  readonly fileRevisions: number;
  readonly files: number;
  /** Every flag that a file revision has. */
  readonly flags: number;
}

/** The file revisions that the new changesets' manifests name, by path. */
function namedFileRevisions(store: Store, firstRev: number): Map<string, Set<NodeId>> {
  const { changelog, manifests } = store;
  const named = new Map<string, Set<NodeId>>();
  for (let rev = firstRev; rev < changelog.length; rev++) {
    for (const [path, { id }] of manifests.deltaEntries(
      manifests.revlog.rev(changelog.entry(rev).manifest),
    )) {
      named.set(path, (named.get(path) ?? new Set<NodeId>()).add(id));
    }
  }
  return named;
}

/** The name must fit on a line of the fncache and, in the oldest layouts, stay inside the store. */
export function checkStoredPath(store: Store, path: string): void {
  const escapes = !store.files.fncache && path.split("/").some((segment) => segment === "..");
  if (escapes || /[\0\r\n]/.test(path))
    throw new HgError("abort", `received an illegal file name: ${JSON.stringify(path)}`);
}

class ChangegroupAdder {
  private readonly largeBuffers = new LargeBuffers();

  constructor(
    private readonly store: Store,
    private readonly reader: ChangegroupReader,
    private readonly transaction: Transaction | undefined,
    private readonly options: AddOptions,
  ) {}

  run(): Added {
    const { store, options } = this;
    const firstRev = store.changelog.length;
    options.ui?.status("adding changesets\n");
    const duplicates = this.addChangesets();
    options.ui?.status("adding manifests\n");
    this.addManifests();
    this.addFolders();
    const named = options.validate ? namedFileRevisions(store, firstRev) : undefined;
    options.ui?.status("adding file changes\n");
    const counts = this.addFiles(named);
    for (const [path, ids] of named ?? []) {
      const missing = [...ids].find((id) => store.hasHistoryOf(path) && !store.filelog(path).hasId(id));
      if (missing) throw new HgError("abort", `missing file data for ${path}:${missing} - run hg verify`);
    }
    return { duplicates, ...counts };
  }

  private addChangesets(): number[] {
    const { changelog } = this.store;
    const firstRev = changelog.length;
    const duplicates: number[] = [];
    changelog.expectAdditions(this.transaction);
    const progress = this.options.ui?.progress("changesets", { unit: "chunks" });
    for (const revision of this.reader.group()) {
      progress?.increment();
      this.checkEllipsis(revision);
      const rev = changelog.addDelta({ ...revision, linkRev: changelog.length }, this.transaction);
      if (rev < firstRev) duplicates.push(rev);
    }
    progress?.done();
    return duplicates;
  }

  private addManifests(): void {
    const { revlog } = this.store.manifests;
    const progress = this.options.ui?.progress("manifests", { unit: "chunks" });
    for (const revision of this.reader.group()) {
      progress?.increment();
      const rev = this.add(revlog, revision);
      // The revlog hashes a long manifest only at the end of its chain of deltas, unless it is read.
      if (!this.options.isTrusted) revlog.checkHash(rev);
    }
    progress?.done();
  }

  private addFolders(): void {
    const { trees } = this.store.manifests;
    for (const folder of this.reader.folders()) {
      if (!trees)
        throw new HgError("abort", "bundle contains tree manifests, but local repo does not use them");
      if (!/^[^/].*\/$/s.test(folder))
        throw new HgError("abort", `received an illegal folder name: ${JSON.stringify(folder)}`);
      checkStoredPath(this.store, folder);
      const revlog = trees.isKept(folder) ? trees.revlog(folder) : undefined;
      for (const revision of this.reader.group()) if (revlog) this.add(revlog, revision);
    }
  }

  /** What a narrow clone left out of a changeset could be missing wherever it pushed that. A mere view pushes nothing. */
  private passOver(path: string): void {
    if (this.transaction) throw outsideNarrowClone(path, "receive");
    for (const _ of this.reader.group());
  }

  private addFiles(named: Map<string, Set<NodeId>> | undefined): Omit<Added, "duplicates"> {
    const counts = { files: 0, fileRevisions: 0, flags: 0 };
    const progress = this.options.ui?.progress("files", { unit: "files" });
    for (const path of this.reader.files()) {
      checkStoredPath(this.store, path);
      if (!this.store.hasHistoryOf(path)) {
        this.passOver(path);
        continue;
      }
      progress?.update(++counts.files, path);
      const filelog = this.store.filelog(path);
      const before = filelog.length;
      let isEmpty = true;
      for (const revision of this.reader.group()) {
        isEmpty = false;
        counts.flags |= revision.flags;
        const isSpurious =
          this.add(filelog, revision) >= before && named?.get(path)?.has(revision.id) === false;
        if (isSpurious) throw new HgError("abort", "received spurious file revlog entry");
      }
      if (isEmpty) throw new HgError("abort", "received file revlog group is empty");
      counts.fileRevisions += filelog.length - before;
    }
    progress?.done();
    return counts;
  }

  /** Its hash cannot be checked. */
  private checkEllipsis({ flags }: RevisionDelta): void {
    if (flags & FLAG_ELLIPSIS && !this.store.narrowing)
      throw new HgError("abort", "only a narrow clone can receive ellipsis revisions");
  }

  private add(revlog: Revlog, revision: RevisionDelta): number {
    const linkRev = this.store.changelog.rev(revision.link);
    if (linkRev === NULL_REV)
      throw new HgError("storage", `${revlog.name}@${revision.id}: linked to no changeset`);
    this.checkEllipsis(revision);
    const rev = revlog.addDelta({ ...revision, linkRev }, this.transaction);
    this.largeBuffers.release(revision.delta.length);
    return rev;
  }
}

/** Adds a changegroup's revisions to a store. Only a detached store needs no transaction. */
export function addChangegroup(
  store: Store,
  reader: ChangegroupReader,
  transaction: Transaction | undefined,
  options: AddOptions = {},
): Added {
  return new ChangegroupAdder(store, reader, transaction, options).run();
}
