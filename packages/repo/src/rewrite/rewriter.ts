import { advanceActiveBookmark } from "../bookmarks/moves.ts";
import type { Changeset } from "../changeset.ts";
import { defaultDate, defaultUser } from "../commit/authorship.ts";
import { withCommitMessage } from "../commit/message.ts";
import { commitWorkingCopy } from "../commit/working-copy.ts";
import { announceCommit, askToCommit, type NewChangeset, writeChangeset } from "../commit/write.ts";
import { CopyTracer } from "../copies/path-copies.ts";
import { graftOnto } from "../merge/branch-merge.ts";
import { type MergedInMemory, mergeInMemory, printMergeMessages } from "../merge/in-memory.ts";
import { MergeState } from "../merge/state.ts";
import { update } from "../merge/update.ts";
import { type Replacement, type ReplaceOptions, replaceChangesets } from "../replace.ts";
import type { LocalRepository } from "../repository.ts";
import { combinedFiles } from "./combine.ts";
import { refusePathClashes } from "./path-clashes.ts";
import { ProgressRecord } from "./progress-record.ts";
import {
  type CommitRequest,
  type Description,
  editingFor,
  type MergeRequest,
  type RewriteOptions,
} from "./types.ts";

/** Hooks that may look at the working copy, or expect a transaction for each changeset. */
const WATCHING_HOOKS = /^(precommit|pretxncommit|preupdate|update)(\.|$)/;

/** What the working copy would be, had the work been done there. */
interface VirtualCheckout {
  readonly parent: Changeset;
  readonly branch: string;
  /** The merges since the last commit, which are done again on disk if the working copy is needed. */
  readonly merges: MergeRequest[];
  result?: MergedInMemory;
}

/**
 * The engine under histedit, rebase and graft: a working copy that is held in memory until a person, a merge
 * tool or a hook has to see it. Use it through `rewrite`.
 */
export class Rewriter {
  /** Set while a step is under way that could leave the store half written. */
  isWriting = false;
  readonly record: ProgressRecord;
  private readonly tracer: CopyTracer;
  private readonly staysOnDisk: boolean;
  /** Undefined while the real working copy is current. */
  private virtual: VirtualCheckout | undefined;

  constructor(
    private readonly repo: LocalRepository,
    private readonly options: RewriteOptions,
  ) {
    this.record = new ProgressRecord(repo, options);
    this.tracer = new CopyTracer(repo);
    const isWatched = repo.config
      .items("hooks")
      .some(([name, command]) => command && WATCHING_HOOKS.test(name));
    this.staysOnDisk = isWatched && !options.dryRun && !options.allowDirty;
    if (this.staysOnDisk && options.singleTransaction) this.record.begin();
  }

  get parent(): Changeset {
    return this.virtual?.parent ?? this.repo.workingCopy.parent1;
  }

  private get branch(): string {
    return this.virtual?.branch ?? this.repo.workingCopy.branch;
  }

  checkout(parent: Changeset): void {
    this.virtual = { parent, branch: parent.id === this.parent.id ? this.branch : parent.branch, merges: [] };
    if (this.staysOnDisk) this.materialize();
  }

  /** Gives the paths that are left in conflict. */
  merge(request: MergeRequest): readonly string[] {
    const { repo, virtual, tracer } = this;
    if (virtual) {
      const local = virtual.result?.tree ?? virtual.parent;
      const attempt = mergeInMemory(repo, local, request.source, request.base, { ...request, tracer });
      if (attempt.kind === "merged") {
        printMergeMessages(repo.ui, attempt.messages);
        virtual.result = attempt;
        virtual.merges.push(request);
        return [];
      }
      // Its warnings speak of markers in files, which do not exist yet.
      const messages = attempt.messages
        .flatMap(({ level, text }) => (level === "status" ? text : []))
        .join("");
      if (this.options.dryRun) {
        repo.ui.status(messages);
        refusePathClashes(virtual.parent, request.source, attempt.conflicts);
        return attempt.conflicts;
      }
      request.onFallback?.(messages);
    }
    this.requireUsableWorkingCopy();
    this.materialize();
    return this.mergeOnDisk(request) ? [] : MergeState.read(repo).unresolved();
  }

  commit(request: CommitRequest): Changeset | undefined {
    const { repo, virtual } = this;
    if (!virtual) return this.commitOnDisk(request);
    const { secondParent, allowEmpty = repo.config.boolean("ui", "allowemptycommit") } = request;
    const planned = this.planned(request, virtual.branch, this.mergedFiles(virtual, secondParent));
    repo.hooks.beforeCommitOn.call(planned.parents);
    const changesMetadata = planned.extra.branch !== virtual.parent.branch || "close" in planned.extra;
    if (!allowEmpty && planned.files.size === 0 && planned.parents.length === 1 && !changesMetadata) {
      this.checkout(virtual.parent);
      return undefined;
    }
    const created = this.write(planned, request, (changeset) => {
      if (!this.options.dryRun) askToCommit(repo, changeset.parents);
      const written = writeChangeset(repo, changeset);
      advanceActiveBookmark(repo, [virtual.parent.id], written.id);
      return written;
    });
    announceCommit(repo, created);
    this.checkout(created);
    return created;
  }

  /** Writes one changeset with the parents of `first` and the files of `last`, and moves to it. */
  combine(first: Changeset, last: Changeset, description: Description): Changeset {
    const files = combinedFiles(first, last, this.tracer);
    const planned = this.planned(description, first.branch, { parents: first.parents, files });
    const created = this.write(planned, description, (changeset) => writeChangeset(this.repo, changeset));
    this.checkout(created);
    return created;
  }

  /** The plan's state has changed. Work in memory is saved later, together with its state. */
  checkpoint(): void {
    if (!this.virtual && !this.record.inTransaction && this.record.hasStateFile) this.record.save();
  }

  /** Makes the work so far permanent, and the real working copy match. */
  materialize(): void {
    const { repo, virtual } = this;
    if (this.options.dryRun) throw new Error("a dry run cannot use the working copy");
    const moves = virtual !== undefined && virtual.parent.id !== repo.workingCopy.parent1.id;
    const save = () => {
      if (!(this.staysOnDisk && this.options.singleTransaction)) this.record.save();
    };
    this.isWriting = true;
    // The update looks for untracked files in its way first, while everything can still be rolled back.
    if (moves) update(repo, virtual.parent, { beforeWriting: save, trustsLastStatus: true });
    else save();
    this.virtual = undefined;
    if (virtual) repo.ui.capture(() => virtual.merges.map((request) => this.mergeOnDisk(request)));
    this.isWriting = false;
  }

  /** Like `materialize`, and ends a single transaction too. Does nothing if there is nothing to save. */
  conclude(): void {
    if (this.virtual) this.materialize();
    if (this.record.inTransaction) this.record.save();
  }

  /** Throws if the working copy holds changes that were allowed only as long as it was not needed. */
  requireUsableWorkingCopy(): void {
    if (!this.options.allowDirty || !this.virtual) return;
    this.isWriting = true;
    this.repo.workingCopy.requireClean();
    this.isWriting = false;
  }

  finish(replacements: readonly Replacement[], options: Omit<ReplaceOptions, "operation">): void {
    const { repo } = this;
    const { operation } = this.options;
    this.conclude();
    if (replacements.length > 0 || options.bookmarkMoves?.size) {
      repo.transaction("cleanup", (transaction) => {
        // Once bookmarks have moved and the originals are going, an abort would strip the only copies.
        this.record.removeStateFile(transaction);
        replaceChangesets(repo, replacements, { ...options, operation });
      });
    }
    // Rolling back just the last of a rewrite's transactions would leave it half done.
    repo.storeDirectory.remove("undo");
  }

  private mergeOnDisk(request: MergeRequest): boolean {
    const options = { ...request, tracer: this.tracer, keepConflictParent: false };
    return graftOnto(this.repo, request.source, request.base, options).unresolved === 0;
  }

  private mergedFiles(
    { parent, result }: VirtualCheckout,
    secondParent: Changeset | null | undefined,
  ): Pick<NewChangeset, "parents" | "files" | "mergeExtras"> {
    if (!result) return { parents: secondParent ? [parent, secondParent] : [parent], files: new Map() };
    if (secondParent === undefined || secondParent?.id === result.parents[1]?.id) return result;
    result.tree.setSecondParent(secondParent ?? undefined);
    return { ...result, parents: result.tree.parents, files: result.tree.changes() };
  }

  private planned(
    description: Description,
    branch: string,
    { parents, files, mergeExtras }: Pick<NewChangeset, "parents" | "files" | "mergeExtras">,
  ): NewChangeset {
    const { message, phase, user = defaultUser(this.repo), date = defaultDate(this.repo) } = description;
    return {
      parents,
      files,
      mergeExtras,
      message,
      phase,
      user,
      date,
      extra: { branch, ...description.extra },
    };
  }

  private write(
    planned: NewChangeset,
    description: Description,
    store: (changeset: NewChangeset) => Changeset,
  ): Changeset {
    const guarded = (changeset: NewChangeset) => {
      if (!this.staysOnDisk) this.record.begin();
      this.isWriting = true;
      const created = store(changeset);
      this.isWriting = false;
      return created;
    };
    const editing = this.options.dryRun ? undefined : editingFor(description);
    return editing ? withCommitMessage(this.repo, planned, editing, guarded) : guarded(planned);
  }

  private commitOnDisk(request: CommitRequest): Changeset | undefined {
    const { workingCopy } = this.repo;
    const [first] = workingCopy.parentIds;
    if (request.secondParent !== undefined) workingCopy.setParents(first, request.secondParent?.id);
    const created = commitWorkingCopy(this.repo, { ...request, editing: editingFor(request) });
    if (created && created.branch !== workingCopy.branch) workingCopy.setBranch(created.branch);
    return created;
  }
}
