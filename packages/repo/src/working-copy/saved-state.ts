import { NULL_ID } from "@amalgam/base/node-id";
import { Dirstate } from "@amalgam/store/dirstate/dirstate";
import type { Parents } from "@amalgam/store/dirstate/format";
import { DIRSTATE_V1 } from "@amalgam/store/dirstate/v1";
import { DirstateV2 } from "@amalgam/store/dirstate/v2";
import type { LocalRepository } from "../repository.ts";

const TRACKING_HINT = "dirstate-tracked-hint";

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
    this.changeTrackingHint(dirstate);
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
    transaction.on("abort", "dirstate", () => dirstate.format.removeUnusedFiles?.());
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
    const { metadata, readsPending, requirements } = this.repo;
    const format = requirements.has("dirstate-v2") ? new DirstateV2(metadata) : DIRSTATE_V1;
    const isPending = readsPending && metadata.exists("dirstate.pending");
    return new Dirstate(metadata, format, isPending ? "dirstate.pending" : "dirstate");
  }

  /** Tools watch this file to learn that the set of tracked files may have changed. */
  private changeTrackingHint(dirstate: Dirstate): void {
    const { metadata, requirements } = this.repo;
    if (!requirements.has("dirstate-tracked-key-v1")) return;
    if (!dirstate.hasTrackingChanges && metadata.exists(TRACKING_HINT)) return;
    const { randomBytes }: typeof import("node:crypto") = require("node:crypto");
    metadata.write(TRACKING_HINT, `1\n${randomBytes(16).toString("hex")}\n`);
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
