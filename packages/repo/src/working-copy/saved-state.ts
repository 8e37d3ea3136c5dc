import { NULL_ID } from "@amalgam/base/node-id";
import { Dirstate } from "@amalgam/store/dirstate/dirstate";
import type { Parents } from "@amalgam/store/dirstate/format";
import { DIRSTATE_V1 } from "@amalgam/store/dirstate/v1";
import type { LocalRepository } from "../repository.ts";

function realParents(parents: Parents): string[] {
  return parents[1] === NULL_ID ? [parents[0]] : [...parents];
}

/** When the dirstate is read and written. */
export class SavedState {
  /** Goes up whenever the dirstate is dropped. */
  generation = 0;
  private loaded: Dirstate | undefined;

  constructor(private readonly repo: LocalRepository) {}

  get dirstate(): Dirstate {
    this.loaded ??= this.open();
    return this.loaded;
  }

  save(): void {
    const { repo, loaded: dirstate } = this;
    if (!dirstate?.hasUnsavedChanges || repo.isScratch) return;
    const transaction = repo.currentTransaction;
    if (!transaction) {
      this.write(dirstate);
      return;
    }
    transaction.generateFile(repo.metadata, "dirstate", () => dirstate.serialize());
  }

  refresh(): void {
    if (this.loaded && !this.loaded.hasUnsavedChanges && this.loaded.isStale()) this.invalidate();
  }

  invalidate(): void {
    this.loaded = undefined;
    this.generation++;
  }

  private open(): Dirstate {
    const { metadata, readsPending } = this.repo;
    const isPending = readsPending && metadata.exists("dirstate.pending");
    return new Dirstate(metadata, DIRSTATE_V1, isPending ? "dirstate.pending" : "dirstate");
  }

  private write(dirstate: Dirstate): void {
    const { parentsMoved } = this.repo.hooks;
    const from = parentsMoved.isUsed() ? realParents(this.open().parents) : undefined;
    dirstate.write();
    const to = realParents(dirstate.parents);
    if (from && from.join() !== to.join()) parentsMoved.call({ from, to });
  }
}
