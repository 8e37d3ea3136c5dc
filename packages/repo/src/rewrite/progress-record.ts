import type { RepositoryTransaction } from "../storage/transaction.ts";
import { beginTransaction } from "../transaction/begin.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import {
  formatStepRecord,
  type RecordedStep,
  readStepRecord,
  STEP_FILE,
  type StepRecord,
} from "./step-record.ts";
import type { RewriteOptions } from "./types.ts";

/** Keeps a rewrite's changesets and its state file in step: neither becomes permanent without the other. */
export class ProgressRecord {
  /** The operation was stopped before, so the user may have done anything in the meantime. */
  readonly wasStopped: boolean;
  /** How far the work has come by now. */
  readonly current: StepRecord;
  private open: ReturnType<typeof beginTransaction> | undefined;
  /** The operation has ended for good, so a later failure must not bring its state back. */
  private isOver = false;

  constructor(
    private readonly repo: WorkingRepository,
    private readonly options: RewriteOptions,
  ) {
    const { state } = options;
    this.wasStopped = this.hasStateFile;
    this.current =
      state && this.wasStopped ? readStepRecord(repo, state.file) : { step: "waiting", existing: new Set() };
  }

  get inTransaction(): boolean {
    return this.open !== undefined;
  }

  /** Whether the operation is known to other commands as being under way. */
  get hasStateFile(): boolean {
    const { state } = this.options;
    return state !== undefined && this.repo.metadata.exists(state.file);
  }

  begin(): void {
    this.open ??= beginTransaction(this.repo, this.options.operation);
    this.repo.store.delayWrites();
  }

  /** Makes the work so far permanent. `step` is what the next command finds, should this one go no further. */
  save(step: RecordedStep | undefined): void {
    const { open } = this;
    const state = this.isOver ? undefined : this.options.state;
    const contents = state?.contents();
    if (state && contents !== undefined) {
      this.write(STEP_FILE, formatStepRecord(contents, { ...this.current, step }));
      for (const [name, contentsOf] of state.companions ?? []) {
        const companion = contentsOf();
        if (companion === undefined) this.removeFile(name, open?.transaction);
        else this.write(name, companion);
      }
      this.write(state.file, contents);
    } else if (state) this.remove(open?.transaction);
    this.open = undefined;
    open?.close();
  }

  /** Records what the next command is to find, and leaves the state file as it is. */
  mark(step: RecordedStep): void {
    const { state } = this.options;
    if (state && this.hasStateFile && !this.open)
      this.write(STEP_FILE, formatStepRecord(this.repo.metadata.read(state.file), { ...this.current, step }));
  }

  /** Drops whatever has not been saved. */
  rollBack(): void {
    const { open } = this;
    this.open = undefined;
    open?.abort({ quiet: this.options.dryRun });
  }

  /** The plan has run to its end. */
  end(): void {
    const { changelog, storeDirectory, workingCopy } = this.repo;
    // A rollback brings the state back, and with it the step's merge only if it removes the working copy's parent.
    if (this.wasStopped && workingCopy.parent1.rev !== changelog.length - 1) storeDirectory.remove("undo");
    this.removeStateFile();
  }

  /** With a transaction, the file comes back if that is rolled back. */
  removeStateFile(transaction?: RepositoryTransaction): void {
    transaction?.on("close", "rewrite", () => {
      this.isOver = true;
    });
    this.remove(transaction);
  }

  private write(name: string, contents: string | Buffer): void {
    if (this.open) this.open.transaction.generate({ name, location: "plain", contents: () => contents });
    else this.repo.metadata.write(name, contents);
  }

  private remove(transaction: RepositoryTransaction | undefined): void {
    const { state } = this.options;
    if (!state || !this.hasStateFile) return;
    for (const name of [state.file, STEP_FILE, ...(state.companions?.keys() ?? [])])
      this.removeFile(name, transaction);
  }

  private removeFile(name: string, transaction: RepositoryTransaction | undefined): void {
    if (!this.repo.metadata.exists(name)) return;
    transaction?.backup(name, "plain");
    this.repo.metadata.remove(name);
  }
}
