import type { NodeId } from "@amalgam/base/node-id";
import { graftOnto } from "../checkout/branch-merge.ts";
import { update } from "../checkout/update.ts";
import { withCommitMessage } from "../commit/message.ts";
import { requireStorablePaths } from "../commit/storable-paths.ts";
import { announceCommit, askToCommit, writeChangeset } from "../commit/write.ts";
import { CopyTracer } from "../copies/path-copies.ts";
import type { Changeset } from "../history/changeset.ts";
import type { NewChangeset } from "../history/new-changeset.ts";
import { activeSubbranch, subbranchOf } from "../history/subbranches.ts";
import { mergeInMemory, printMergeMessages } from "../merge/in-memory.ts";
import { MergeState } from "../merge/state/state.ts";
import { advanceActiveBookmark } from "../names/bookmark-moves.ts";
import { attemptPatch, type PatchOutcome } from "../patch/attempt.ts";
import { patchFailure } from "../patch/options.ts";
import { moveParent } from "../working-copy/move-parent.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { Combiner } from "./combine.ts";
import { commitFiles, planVirtualCommit } from "./committing.ts";
import { finishRewrite } from "./finish.ts";
import { isWatchedByHooks, mayStayOnDisk, needsDiskToPatch, replacesUntracked } from "./needs-disk.ts";
import { patchInMemory } from "./patch-in-memory.ts";
import { refuseNewCollisions, refusePathClashes } from "./path-clashes.ts";
import { ProgressRecord } from "./progress-record.ts";
import { type Replacement, type SupersedeOptions, supersede } from "./replace.ts";
import { isHalfWritten } from "./step-record.ts";
import { type Alterations, planSuccessor } from "./successor.ts";
import {
  type CommitRequest,
  type Description,
  editingFor,
  type FinishOptions,
  type MergeRequest,
  type PatchRequest,
  type RewriteOptions,
} from "./types.ts";
import { placeOf, planCommit, requireRoomFor, type VirtualCheckout } from "./virtual-checkout.ts";

/**
 * The engine under every rewrite: a working copy that is held in memory until a person, a merge
 * tool or a hook has to see it. Use it through `rewrite`.
 */
export class Rewriter {
  /** Set while a step is under way that could leave the store half written. */
  isWriting = false;
  /** Set while the user's editor is open. */
  isEditing = false;
  /** Set by a merge of a dry run that would conflict. */
  hasTriedConflict = false;
  /** Set while a plan's step counts as applied, although it has merged nothing. */
  isAppliedWithoutMerge = false;
  /** Whether there is anything to save. A `--continue` that is refused leaves every file as it is. */
  hasWorked = false;
  readonly record: ProgressRecord;
  /** The open transaction holds a changeset that is to be saved as soon as the state knows of it. */
  private awaitsCheckpoint = false;
  private isPaused = false;
  /** The checkout then stands for patching and committing: `--verbose` and the dirstate show no sign of it. */
  private hasPatchedInMemory = false;
  /** What `replace` has done and `finish` has not yet, by old id. */
  private readonly replaced = new Map<NodeId, Changeset>();
  private readonly tracer: CopyTracer;
  private readonly combiner: Combiner;
  private staysOnDisk: boolean;
  private readonly isInsideAnother: boolean;
  /** Undefined while the real working copy is current. */
  private virtual: VirtualCheckout | undefined;
  /** What patches have changed since the checkout, if nothing else has. A commit takes no other file along. */
  private patched: readonly string[] | undefined;

  constructor(
    private readonly repo: WorkingRepository,
    readonly options: RewriteOptions,
  ) {
    this.record = new ProgressRecord(repo, options);
    this.tracer = new CopyTracer(repo);
    this.combiner = new Combiner(this.tracer);
    this.isInsideAnother = repo.currentTransaction !== undefined;
    this.staysOnDisk = mayStayOnDisk(options) && (options.onDisk === true || isWatchedByHooks(repo));
    if (options.inMemory) this.checkout(this.parent);
    if (options.singleTransaction && (this.staysOnDisk || !this.record.wasStopped)) this.record.begin();
  }

  get isInMemory(): boolean {
    return this.virtual !== undefined;
  }

  /** Whether the state can be saved at once, because all that it speaks of is on the disk. */
  get isSettled(): boolean {
    return !this.virtual && !this.record.inTransaction && this.record.hasStateFile;
  }

  get parent(): Changeset {
    return this.virtual?.parent ?? this.repo.workingCopy.parent1;
  }

  /** Whether a rollback would leave the files of the steps so far behind, although no step is half done. */
  get isBetweenStepsOnDisk(): boolean {
    const isSingle = this.staysOnDisk && this.options.singleTransaction === true;
    return isSingle && !this.virtual && this.record.current.step === "waiting";
  }

  /** Whether all that a stop has to do is to record the merge that the real working copy holds. */
  get holdsMergeOnDisk(): boolean {
    return (
      (this.record.current.step === "merged" || this.record.current.step === "conflicted") &&
      !this.isAppliedWithoutMerge &&
      !this.virtual &&
      !this.awaitsCheckpoint
    );
  }

  private get branch(): string {
    return this.virtual?.branch ?? this.repo.workingCopy.branch;
  }

  checkout(parent: Changeset): void {
    this.hasWorked = true;
    const stays = parent.id === this.parent.id;
    const branch = stays && !this.options.inMemory ? this.branch : parent.branch;
    const subbranch = stays ? (this.virtual?.subbranch ?? activeSubbranch(this.repo)) : subbranchOf(parent);
    this.virtual = { parent, branch, subbranch, merges: [] };
    if (this.staysOnDisk) this.materialize();
    this.patched = [];
  }

  /** Gives the paths that are left in conflict. */
  merge(request: MergeRequest): readonly string[] {
    this.staysOnDisk ||= mayStayOnDisk(this.options) && replacesUntracked(this.repo, request.source);
    if (this.staysOnDisk && this.virtual) this.materialize();
    const { repo, virtual, tracer } = this;
    this.patched = undefined;
    this.hasWorked = true;
    this.record.current.step = "waiting";
    if (virtual) {
      const local = virtual.result?.tree ?? virtual.parent;
      const attempt = mergeInMemory(repo, local, request.source, request.base, { ...request, tracer });
      if (attempt.kind === "merged") {
        refuseNewCollisions(repo, attempt);
        printMergeMessages(repo.ui, attempt.messages);
        virtual.result = attempt;
        virtual.merges.push(request);
        this.record.current.step = "merged";
        return [];
      }
      // Its warnings speak of markers in files, which do not exist yet.
      const messages = attempt.messages
        .flatMap(({ level, text }) => (level === "status" ? text : []))
        .join("");
      if (this.options.dryRun || this.options.inMemory) {
        repo.ui.status(messages);
        refusePathClashes(virtual.parent, request.source, attempt.conflicts);
        this.hasTriedConflict = true;
        return attempt.conflicts;
      }
      request.onFallback?.(messages);
    }
    if (virtual) this.requireCleanWorkingCopy();
    this.materialize();
    const isClean = this.mergeOnDisk(request);
    this.record.mark("applied");
    this.record.current.step = isClean ? "merged" : "conflicted";
    return isClean ? [] : MergeState.read(repo).unresolved();
  }

  patch(patch: PatchRequest): PatchOutcome {
    const { repo, options, patched } = this;
    this.staysOnDisk ||= mayStayOnDisk(options) && needsDiskToPatch(repo);
    const virtual = this.staysOnDisk ? undefined : this.virtual;
    const attempt = virtual && patchInMemory(repo, virtual.result?.tree ?? virtual.parent, patch);
    if (attempt) {
      refuseNewCollisions(repo, attempt);
      printMergeMessages(repo.ui, attempt.messages);
      virtual.result = attempt;
      virtual.merges.push(patch);
      this.hasPatchedInMemory = true;
    } else if (options.dryRun || options.inMemory) return { paths: [], failure: patchFailure().message };
    else if (this.virtual) {
      if (virtual) this.requireCleanWorkingCopy();
      this.materialize();
    }
    const outcome = attempt ? { paths: attempt.paths, failure: undefined } : this.patchOnDisk(patch);
    this.hasWorked = true;
    this.patched = patched && [...patched, ...outcome.paths];
    if (!attempt) this.record.mark("applied");
    this.record.current.step = "merged";
    return outcome;
  }

  commit(request: CommitRequest): Changeset | undefined {
    const { repo, virtual } = this;
    if (!virtual) return this.commitOnDisk(request);
    const planned = planVirtualCommit(repo, virtual, request, this.tracer);
    if (!planned) {
      this.checkout(virtual.parent);
      return undefined;
    }
    const created = this.write(planned, request, (changeset) => {
      if (!this.options.dryRun) askToCommit(repo, changeset.parents);
      const written = writeChangeset(repo, changeset);
      if (!this.options.inMemory) advanceActiveBookmark(repo, [virtual.parent.id], written.id);
      return written;
    });
    announceCommit(repo, created);
    this.checkout(created);
    return created;
  }

  /** Writes one changeset with the parents of `first` and the files of `last`, and moves to it. */
  combine(first: Changeset, last: Changeset, description: Description, parents?: Changeset[]): Changeset {
    const store = (changeset: NewChangeset) => writeChangeset(this.repo, changeset);
    const write = (planned: NewChangeset) => this.write(planned, description, store);
    const created = this.combiner.combine(first, last, description, write, parents);
    // Saving it has to wait for the state that knows of it, or for the check of the outcome.
    if (this.awaitsCheckpoint) this.virtual = { parent: created, ...placeOf(created), merges: [] };
    else this.checkout(created);
    return created;
  }

  /** Writes a changeset for later steps to use, and stays where it is. */
  create(description: Description, contents: Pick<NewChangeset, "parents" | "files">): Changeset {
    const planned = planCommit(this.repo, description, placeOf(contents.parents[0]), contents);
    requireStorablePaths(this.repo, planned);
    const store = (changeset: NewChangeset) => writeChangeset(this.repo, changeset);
    return this.write(planned, description, (changeset) =>
      this.repo.hooks.withoutEvents(() => store(changeset)),
    );
  }

  /** Writes a successor that is like `old` but for the alterations. `finish` puts it in the old one's place. */
  replace(old: Changeset, alterations: Alterations): Changeset {
    const parents = alterations.parents ?? old.parents.map((each) => this.replaced.get(each.id) ?? each);
    const planned = planSuccessor(old, parents, alterations);
    requireStorablePaths(this.repo, planned);
    const description = { ...alterations, message: planned.message };
    const created = this.write(planned, description, (changeset) => writeChangeset(this.repo, changeset));
    announceCommit(this.repo, created);
    this.replaced.set(old.id, created);
    return created;
  }

  /** Writes markers now. They are saved with the rest of the step. */
  supersede(replacements: readonly Replacement[], options: SupersedeOptions): void {
    this.awaitsCheckpoint ||= !this.record.inTransaction && (this.staysOnDisk || !this.virtual);
    this.record.begin();
    this.hasWorked = true;
    this.isWriting = true;
    supersede(this.repo, replacements, { ...options, operation: this.options.operation });
    this.isWriting = false;
  }

  /** A step has ended, and the plan's state says so. Work in memory is saved later, together with its state. */
  checkpoint(): void {
    this.hasWorked = true;
    this.record.current.step = "waiting";
    if (!this.isSettled && !this.awaitsCheckpoint) return;
    // If a hook refuses the transaction, the step is taken back, and the state must not say that it has ended.
    this.isWriting = true;
    this.save();
    this.isWriting = false;
  }

  /** Ends the rewrite for now, with its state saved, although the plan returns without an error. */
  pause(): void {
    this.hasWorked = true;
    this.isPaused = true;
  }

  /** Makes the work so far permanent, and the real working copy match. */
  materialize(): void {
    const { repo, virtual } = this;
    if (this.options.dryRun) throw new Error("a dry run cannot use the working copy");
    if (this.options.inMemory) throw new Error("a rewrite in memory cannot use the working copy");
    const current = repo.workingCopy.parent1;
    const save = () => {
      if (!(this.staysOnDisk && this.options.singleTransaction)) this.save();
    };
    this.hasWorked = true;
    this.patched = undefined;
    if (virtual?.result) this.requireCleanWorkingCopy();
    this.isWriting = true;
    if (virtual?.result) requireRoomFor(repo, virtual);
    if (virtual && virtual.parent.id !== current.id) {
      // The update looks for obstacles first, while everything can still be rolled back. A file that the user has
      // saved in the meantime comes along, but is never merged: the rewrite's tool may take one side.
      const options = {
        check: "noconflict",
        beforeWriting: save,
        trustsLastStatus: true,
        recordsNoSizes: this.hasPatchedInMemory,
      } as const;
      const checkOut = () => void update(repo, virtual.parent, options);
      if (this.hasPatchedInMemory && repo.ui.verbose)
        repo.config.withOverrides({ "ui.verbose": "false" }, checkOut);
      else checkOut();
    } else save();
    this.virtual = undefined;
    for (const merge of virtual?.merges ?? [])
      repo.ui.capture(() => ("source" in merge ? this.mergeOnDisk(merge) : this.patchOnDisk(merge)));
    this.isWriting = false;
  }

  /** Leaves the work where `--continue` can take it up, and records how far the step has come. */
  stop(): void {
    if (!this.hasWorked) return;
    if (this.virtual && this.options.allowDirty) this.requireCleanWorkingCopy();
    if (this.virtual) this.materialize();
    this.record.save(isHalfWritten(this.repo) ? "interrupted" : this.record.current.step);
  }

  /** What follows a plan that has returned. */
  end(): void {
    if (this.isPaused) {
      this.stop();
      return;
    }
    if (this.replaced.size > 0)
      this.finish([], { backup: this.repo.config.boolean("rewrite", "backup-bundle", true) });
    this.conclude();
    this.record.end();
  }

  /** A merge would mix the user's changes into the step. The rewrite is rolled back instead. */
  private requireCleanWorkingCopy(): void {
    this.isWriting = true;
    this.repo.workingCopy.requireClean();
    this.isWriting = false;
  }

  finish(given: readonly Replacement[], options: FinishOptions): void {
    const { repo, record, parent, replaced, isInsideAnother } = this;
    const follow = (next: Changeset) => (options.keepsFiles ? this.moveParentTo(next) : this.checkout(next));
    const steps = { follow, conclude: () => this.conclude() };
    const ending = { repo, options: this.options, record, parent, replaced, isInsideAnother, ...steps };
    finishRewrite(ending, given, options);
  }

  /** Until it says otherwise, a process that has saved its work may be killed at any point of the next step. */
  private save(): void {
    this.awaitsCheckpoint = false;
    this.record.save("interrupted");
  }

  /** Like `materialize`, and ends a single transaction too. Does nothing if there is nothing to save. */
  private conclude(): void {
    if (this.virtual && !this.options.inMemory) this.materialize();
    if (this.record.inTransaction) this.save();
  }

  private moveParentTo(parent: Changeset): void {
    this.virtual = undefined;
    this.record.begin();
    moveParent(this.repo.workingCopy, parent);
    this.repo.workingCopy.save();
  }

  private mergeOnDisk(request: MergeRequest): boolean {
    const options = { ...request, tracer: this.tracer, keepConflictParent: false };
    return graftOnto(this.repo, request.source, request.base, options).unresolved === 0;
  }

  private patchOnDisk(patch: PatchRequest): PatchOutcome {
    return attemptPatch(this.repo, patch.read(), { throwIfBlocked: true });
  }

  private write(
    planned: NewChangeset,
    description: Description,
    store: (changeset: NewChangeset) => Changeset,
  ): Changeset {
    const guarded = (changeset: NewChangeset) => {
      this.isEditing = false;
      this.awaitsCheckpoint ||= this.staysOnDisk && !this.record.inTransaction;
      this.record.begin();
      this.hasWorked = true;
      this.isWriting = true;
      const created = this.noting(() => store(changeset));
      this.isWriting = false;
      return created;
    };
    const editing = this.options.dryRun ? undefined : editingFor(description);
    if (!editing) return guarded(planned);
    // If the user quits the editor, the rewrite stops here. What would keep it from that is found first.
    this.isWriting = true;
    if (this.virtual && !this.options.inMemory) requireRoomFor(this.repo, this.virtual);
    this.isWriting = false;
    this.isEditing = true;
    return withCommitMessage(this.repo, planned, editing, guarded);
  }

  /** Runs a commit, and notes if it only finds a changeset that was there before. */
  private noting<Result extends Changeset | undefined>(commit: () => Result): Result {
    const { length } = this.repo.changelog;
    const created = commit();
    if (created && created.rev < length) this.record.current.existing.add(created.id);
    return created;
  }

  /** Has a changeset that is about to be written become permanent together with the state that knows of it. */
  private joinState(): void {
    if (!this.record.hasStateFile || this.record.inTransaction) return;
    this.record.begin();
    this.awaitsCheckpoint = true;
  }

  private commitOnDisk(request: CommitRequest): Changeset | undefined {
    const { repo, record } = this;
    const wasInTransaction = record.inTransaction;
    try {
      const created = this.noting(() => commitFiles(repo, request, this.patched, () => this.joinState()));
      this.hasWorked = true;
      this.patched = undefined;
      return created;
    } catch (error) {
      // Only this commit is taken back. Its merge is still there for the user to mend.
      if (!wasInTransaction) record.rollBack();
      this.awaitsCheckpoint &&= wasInTransaction;
      throw error;
    }
  }
}
