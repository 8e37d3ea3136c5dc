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
    if (!dirstate?.hasUnsavedChanges) return;
    const transaction = repo.currentTransaction;
    const announceMove = this.watchParents(dirstate);
    if (!transaction?.running) {
      dirstate.write();
      announceMove();
      // A listener may have changed it again.
      this.save();
      return;
    }
    let written = dirstate.version;
    const contents = () => {
      written = dirstate.version;
      return dirstate.serialize();
    };
    transaction.generate({ name: "dirstate", location: "plain", afterChangelog: true, contents });
    transaction.on("close", "dirstate", () => {
      if (written === dirstate.version) dirstate.markSaved();
      announceMove();
    });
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

  /** Gives a function that tells listeners if the parents are no longer those that are on disk now. */
  private watchParents(dirstate: Dirstate): () => void {
    const { parentsMoved } = this.repo.hooks;
    if (!parentsMoved.isUsed()) return () => {};
    const from = realParents(this.open().parents);
    return () => {
      const to = realParents(dirstate.parents);
      if (from.join() !== to.join()) parentsMoved.call({ from, to });
    };
  }
}
