import { sortedText } from "@amalgam/base/bytes";
import type { HgDate } from "@amalgam/base/dates";
import { type NodeId, NULL_REV, WORKING_ID, WORKING_REV } from "@amalgam/base/node-id";
import type { Matcher } from "@amalgam/match/matcher";
import { parentOf } from "@amalgam/match/paths";
import type { PendingCommit } from "@amalgam/repo/commit/pending";
import { dateOf, diffTrees } from "@amalgam/repo/diff/trees";
import type { RevNamespace } from "@amalgam/repo/history/hooks";
import { nestedEntries } from "@amalgam/repo/history/nested-entries";
import type { Tree } from "@amalgam/repo/history/tree";
import type { NamedHistory } from "@amalgam/repo/names/named-history";
import { newCommitPhase, type Phase } from "@amalgam/repo/storage/phase";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { DiffOptions, FileDiff } from "@amalgam/text/patch/file-diff";

/** Each list is sorted. */
export type Changes = Readonly<Record<"modified" | "added" | "removed", readonly string[]>>;

/** What a changelog entry says, or would say. */
interface Metadata {
  readonly user: string;
  readonly date: HgDate;
  readonly description: string;
  readonly branch: string;
  readonly closesBranch: boolean;
  readonly extra: ReadonlyMap<string, string>;
  readonly files: readonly string[];
}

/** The branch of a revision, without reading the changeset. */
export function branchOf(repo: NamedHistory, rev: number): string {
  if (rev === WORKING_REV) return repo.workingCopy.branch;
  return rev === NULL_REV ? "default" : repo.branches.branchOf(rev);
}

/** A stored changeset, the working copy or a pending changeset, as the query languages see all three. */
export class Revision {
  private loadedId: NodeId | undefined;
  private loadedMetadata: Metadata | undefined;
  private loadedTree: Tree | undefined;
  private loadedChanges: Changes | undefined;

  /** @param pending Only with `WORKING_REV`, which otherwise is the working copy. */
  constructor(
    readonly repo: WorkingRepository,
    readonly rev: number,
    private readonly pending?: PendingCommit,
  ) {}

  get isStored(): boolean {
    return this.rev !== WORKING_REV;
  }

  get id(): NodeId {
    this.loadedId ??= this.isStored ? this.repo.changelog.id(this.rev) : WORKING_ID;
    return this.loadedId;
  }

  get tree(): Tree {
    this.loadedTree ??= this.pending ?? this.repo.tree(this.rev);
    return this.loadedTree;
  }

  get user(): string {
    return this.metadata.user;
  }

  get date(): HgDate {
    return this.metadata.date;
  }

  get message(): string {
    return this.metadata.description;
  }

  get branch(): string {
    return this.metadata.branch;
  }

  get closesBranch(): boolean {
    return this.metadata.closesBranch;
  }

  get extra(): ReadonlyMap<string, string> {
    return this.metadata.extra;
  }

  /** The paths that it records as changed. */
  get files(): readonly string[] {
    return this.metadata.files;
  }

  get manifestId(): NodeId {
    return this.isStored ? this.repo.changelog.entry(this.rev).manifest : WORKING_ID;
  }

  /** The first parent, which is null for a root, and the second one of a merge. */
  get parentRevs(): number[] {
    const { repo, rev } = this;
    if (!this.isStored) return this.tree.parents.map((parent) => parent.rev);
    if (rev === NULL_REV) return [NULL_REV];
    const second = repo.changelog.parent2(rev);
    return second === NULL_REV ? [repo.changelog.parent1(rev)] : [repo.changelog.parent1(rev), second];
  }

  /** The parents that a log lists. The previous revision goes without saying, except when debugging. */
  get notableParentRevs(): number[] {
    const parents = this.parentRevs;
    if (parents.length > 1) return parents;
    if (this.repo.ui.debugging) return [parents[0], NULL_REV];
    return parents[0] >= this.rev - 1 ? [] : parents;
  }

  get phase(): Phase {
    const { phases, config } = this.repo;
    if (this.isStored) return phases.of(this.rev);
    return Math.max(newCommitPhase(config), ...this.parentRevs.map((parent) => phases.of(parent)));
  }

  /** What is not committed yet has its parents' bookmarks. */
  get bookmarks(): readonly string[] {
    const { bookmarks } = this.repo;
    return this.isStored
      ? bookmarks.at(this.id)
      : this.tree.parents.flatMap((parent) => bookmarks.at(parent.id));
  }

  get tags(): readonly string[] {
    return this.isStored ? this.repo.tags.at(this.id) : [];
  }

  /** Its names in the namespaces of extensions. */
  get addedNames(): { readonly namespace: RevNamespace; readonly names: readonly string[] }[] {
    return this.repo.hooks
      .addedNamespaces()
      .map((namespace) => ({ namespace, names: this.isStored ? namespace.namesOf(this.rev) : [] }));
  }

  get isObsolete(): boolean {
    return this.repo.obsolescence.isObsolete(this.rev);
  }

  get instabilities(): readonly string[] {
    return this.repo.obsolescence.instabilities(this.rev);
  }

  /** How its files differ from its first parent's. */
  get changes(): Changes {
    this.loadedChanges ??=
      this.pending?.changes ?? (this.isStored ? this.storedChanges() : this.repo.workingCopy.status());
    return this.loadedChanges;
  }

  /** `files` by kind. For a merge that leaves out what came unchanged from either parent. */
  get ownChanges(): Changes {
    if (!this.isStored) return this.changes;
    const { tree, files } = this;
    const isNew = (path: string) => !tree.parents.some((parent) => parent.has(path));
    return {
      modified: files.filter((path) => tree.has(path) && !isNew(path)),
      added: files.filter((path) => tree.has(path) && isNew(path)),
      // A narrow clone cannot look into a folder whose tree manifest it lacks.
      removed: files.filter(
        (path) => !tree.has(path) && this.repo.store.manifests.trees?.isKept(`${parentOf(path)}/`) !== false,
      ),
    };
  }

  /** The source of each file that it copied or renamed. */
  get copies(): Map<string, string> {
    const copies = new Map<string, string>();
    for (const path of this.files) {
      const source = this.tree.copySource(path);
      if (source !== undefined) copies.set(path, source);
    }
    return copies;
  }

  /** The recorded revision of each subrepository, by its path. */
  get subrepositories(): Map<string, string> {
    return new Map(nestedEntries(this.tree).map(({ path, revision }) => [path, revision]));
  }

  /** The subrepositories that differ from the first parent's. None if it has none left. */
  get changedSubrepositories(): string[] {
    const [own, before] = [this.subrepositories, new Revision(this.repo, this.parentRevs[0]).subrepositories];
    if (own.size === 0) return [];
    return sortedText(new Set([...own.keys(), ...before.keys()])).filter(
      (path) => own.get(path) !== before.get(path),
    );
  }

  /** The diff from its first parent. */
  diffs(options: DiffOptions, matcher?: Matcher): Iterable<FileDiff> {
    const paths = this.pending && this.files.filter((path) => matcher?.matches(path) ?? true);
    return diffTrees(this.tree.parents[0], this.tree, options, { matcher, paths });
  }

  private get metadata(): Metadata {
    this.loadedMetadata ??= this.isStored ? this.repo.changelog.entry(this.rev) : this.uncommittedMetadata();
    return this.loadedMetadata;
  }

  private uncommittedMetadata(): Metadata {
    const { pending, repo } = this;
    const branch = pending?.branch ?? repo.workingCopy.branch;
    const changedFiles = () =>
      sortedText([...this.changes.modified, ...this.changes.added, ...this.changes.removed]);
    return {
      branch,
      closesBranch: pending?.extra.close !== undefined,
      date: pending?.date ?? dateOf(this.tree),
      description: pending?.message ?? "",
      extra: new Map(Object.entries({ ...pending?.extra, branch })),
      get user() {
        return pending?.user ?? repo.ui.encoding.fromLocal(repo.ui.username());
      },
      get files() {
        return changedFiles();
      },
    };
  }

  private storedChanges(): Changes {
    const changes: Record<keyof Changes, string[]> = { modified: [], added: [], removed: [] };
    for (const [path, { before, after }] of this.tree.parents[0].manifest.diff(this.tree.manifest)) {
      if (this.repo.store.hasHistoryOf(path))
        changes[!before ? "added" : after ? "modified" : "removed"].push(path);
    }
    return changes;
  }
}

/** `REV:HASH`, with the whole hash only when debugging. */
export function changesetName(repo: WorkingRepository, rev: number, id = new Revision(repo, rev).id): string {
  return `${rev}:${repo.ui.debugging ? id : id.slice(0, 12)}`;
}
