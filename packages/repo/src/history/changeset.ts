import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_REV, shortId } from "@amalgam/base/node-id";
import type { ChangelogEntry } from "@amalgam/store/changelog";
import { outsideNarrowClone } from "@amalgam/store/layout/narrowing";
import type { Manifest } from "@amalgam/store/manifest/manifest";
import { children, isAncestor } from "@amalgam/store/revlog/graph";
import { type Phase, type PhaseName, phaseName } from "../storage/phase.ts";
import type { History } from "./history.ts";
import type { FileFlag, Tree } from "./tree.ts";

/**
 * A stored changeset, read on demand. Compare changesets by `id`. One that is held across a strip finds its
 * new revision number.
 */
export class Changeset implements Tree {
  readonly id: NodeId;
  private numbering: number;
  private loadedEntry: ChangelogEntry | undefined;
  private loadedManifest: Manifest | undefined;

  constructor(
    readonly repo: History,
    private knownRev: number,
  ) {
    this.id = repo.changelog.id(knownRev);
    this.numbering = repo.numbering;
  }

  /** The revision number. A stripped changeset keeps the last one that it had. */
  get rev(): number {
    if (this.numbering !== this.repo.numbering) {
      const rev = this.repo.findRev(this.id);
      if (rev === undefined) return this.knownRev;
      this.knownRev = rev;
      this.numbering = this.repo.numbering;
    }
    return this.knownRev;
  }

  get shortId(): string {
    return shortId(this.id);
  }

  get isNull(): boolean {
    return this.knownRev === NULL_REV;
  }

  get entry(): ChangelogEntry {
    this.loadedEntry ??= this.repo.changelog.entry(this.storedRev());
    return this.loadedEntry;
  }

  get user(): string {
    return this.entry.user;
  }

  get date(): { readonly time: number; readonly offset: number } {
    return this.entry.date;
  }

  get message(): string {
    return this.entry.description;
  }

  /** Further metadata. It always has `branch`. */
  get extra(): Readonly<Record<string, string>> {
    return Object.fromEntries(this.entry.extra);
  }

  get branch(): string {
    return this.entry.branch;
  }

  get closesBranch(): boolean {
    return this.entry.closesBranch;
  }

  /** The paths that it records as changed. */
  get files(): readonly string[] {
    return this.entry.files;
  }

  get manifestId(): NodeId {
    return this.entry.manifest;
  }

  get manifest(): Manifest {
    this.loadedManifest ??= this.repo.store.manifests.read(this.manifestId);
    return this.loadedManifest;
  }

  get parent1(): Changeset {
    return new Changeset(this.repo, this.isNull ? NULL_REV : this.repo.changelog.parent1(this.storedRev()));
  }

  /** The null changeset unless this is a merge. */
  get parent2(): Changeset {
    return new Changeset(this.repo, this.isNull ? NULL_REV : this.repo.changelog.parent2(this.storedRev()));
  }

  get isMerge(): boolean {
    return !this.isNull && this.repo.changelog.parent2(this.storedRev()) !== NULL_REV;
  }

  get parents(): readonly Changeset[] {
    return this.isMerge ? [this.parent1, this.parent2] : [this.parent1];
  }

  /** The children in the current view. Finding them costs by the number of later changesets. */
  get children(): Changeset[] {
    const excluded = this.repo.visibility.excluded();
    return children(this.repo.changelog, this.storedRev())
      .filter((rev) => !excluded.has(rev))
      .map((rev) => new Changeset(this.repo, rev));
  }

  get phase(): Phase {
    return this.repo.phases.of(this.storedRev());
  }

  get phaseName(): PhaseName {
    return phaseName(this.phase);
  }

  get bookmarks(): readonly string[] {
    return this.repo.bookmarks.at(this.id);
  }

  /** Sorted, with `tip`. */
  get tags(): readonly string[] {
    return this.repo.tags.at(this.id);
  }

  get obsolete(): boolean {
    return this.repo.obsolescence.obsolete.has(this.storedRev());
  }

  get hidden(): boolean {
    return this.repo.visibility.hidden.has(this.storedRev());
  }

  /** Each changeset counts as its own ancestor. */
  isAncestorOf(other: Changeset): boolean {
    return this.isNull || isAncestor(this.repo.changelog, this.storedRev(), other.storedRev());
  }

  has(path: string): boolean {
    return this.manifest.find(path) !== undefined;
  }

  /** The id of the file's revision in its filelog, if there is such a file. */
  fileId(path: string): NodeId | undefined {
    return this.manifest.find(path)?.id;
  }

  read(path: string): Buffer {
    return this.repo.store.readFile(path, this.requiredFileId(path));
  }

  /** Like `read`, for a pass over many files: it keeps nothing that would make the next reading faster. */
  readOnce(path: string): Buffer {
    return this.repo.store.readFileOnce(path, this.requiredFileId(path));
  }

  flag(path: string): FileFlag {
    return this.manifest.find(path)?.flag ?? "";
  }

  copySource(path: string): string | undefined {
    const id = this.fileId(path);
    if (id === undefined || !this.repo.store.hasHistoryOf(path)) return undefined;
    const filelog = this.repo.store.filelog(path);
    const rev = filelog.rev(id);
    const copy = filelog.copySource(rev);
    if (!copy) return undefined;
    const isOwn =
      filelog.linkRev(rev) === this.rev || this.parents.every((parent) => parent.fileId(path) !== id);
    return isOwn ? copy.path : undefined;
  }

  private requiredFileId(path: string): NodeId {
    if (!this.repo.store.hasHistoryOf(path)) throw outsideNarrowClone(path, "read");
    const id = this.fileId(path);
    if (id === undefined) throw new HgError("abort", `${path}@${this.shortId}: not found in manifest`);
    return id;
  }

  private storedRev(): number {
    const { rev } = this;
    if (this.numbering !== this.repo.numbering)
      throw new HgError("abort", `unknown revision '${this.shortId}'`);
    return rev;
  }
}
