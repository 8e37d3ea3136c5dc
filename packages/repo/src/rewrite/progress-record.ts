import type { LocalRepository } from "../repository.ts";
import { beginTransaction, type RepositoryTransaction } from "../transaction.ts";
import type { RewriteOptions } from "./types.ts";

/** Keeps a rewrite's changesets and its state file in step: neither becomes permanent without the other. */
export class ProgressRecord {
  private open: ReturnType<typeof beginTransaction> | undefined;
  /** The operation has ended for good, so a later failure must not bring its state back. */
  private isOver = false;

  constructor(
    private readonly repo: LocalRepository,
    private readonly options: RewriteOptions,
  ) {}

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
  }

  /** Makes the work so far permanent. */
  save(): void {
    const { open } = this;
    const state = this.isOver ? undefined : this.options.state;
    const contents = state?.contents() ?? "";
    if (!open) {
      if (state) this.repo.metadata.write(state.file, contents);
      return;
    }
    if (state) open.transaction.generate({ name: state.file, location: "plain", contents: () => contents });
    this.open = undefined;
    open.close();
  }

  /** Drops whatever has not been saved. */
  rollBack(): void {
    const { open } = this;
    this.open = undefined;
    open?.abort({ quiet: this.options.dryRun });
  }

  /** With a transaction, the file comes back if that is rolled back. */
  removeStateFile(transaction?: RepositoryTransaction): void {
    const { state } = this.options;
    transaction?.on("close", "rewrite", () => {
      this.isOver = true;
    });
    if (!state || !this.hasStateFile) return;
    transaction?.backup(state.file, "plain");
    this.repo.metadata.remove(state.file);
  }
}
