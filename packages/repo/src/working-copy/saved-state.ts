import { NULL_ID } from "@amalgam/base/node-id";
import type { Directory } from "@amalgam/base/platform/directory";
import { trim } from "@amalgam/base/strings";
import { Dirstate } from "@amalgam/store/dirstate/dirstate";
import type { Parents } from "@amalgam/store/dirstate/format";
import { ParsedDirstates } from "@amalgam/store/dirstate/parsed";
import { DIRSTATE_V1 } from "@amalgam/store/dirstate/v1";
import { DirstateV2 } from "@amalgam/store/dirstate/v2";
import { LastTransaction } from "@amalgam/store/recovery/last-transaction";
import type { History } from "../history/history.ts";

export const TRACKING_HINT = "dirstate-tracked-hint";

export function writeTrackingHint(metadata: Directory): void {
  const { randomBytes }: typeof import("node:crypto") = require("node:crypto");
  metadata.write(TRACKING_HINT, `1\n${randomBytes(16).toString("hex")}\n`);
}

function realParents(parents: Parents): string[] {
  return parents[1] === NULL_ID ? [parents[0]] : [...parents];
}

/** When the dirstate and the branch are read and written. */
export class SavedState {
  /** Goes up whenever the dirstate is dropped. */
  generation = 0;
  private loaded: Dirstate | undefined;
  /** Whether the branch or the dirstate has changed since the undo record was last held against them. */
  private hasMoved = false;

  constructor(
    private readonly repo: History,
    private readonly admit: Dirstate["admit"],
  ) {}

  get dirstate(): Dirstate {
    this.loaded ??= this.watched(this.open());
    return this.loaded;
  }

  readBranch(): string {
    const { repo } = this;
    const stored = repo.readPending(repo.metadata, "branch") ?? repo.metadata.readTextIfExists("branch");
    return trim(stored ?? "") || "default";
  }

  writeBranch(name: string): void {
    const { currentTransaction, metadata } = this.repo;
    if (currentTransaction?.running && name !== this.readBranch())
      currentTransaction.backup("branch", "plain");
    metadata.write("branch", `${name}\n`);
    this.hasMoved = true;
  }

  save(): void {
    this.saveDirstate();
    if (!this.hasMoved || this.repo.currentTransaction) return;
    this.hasMoved = false;
    this.alignUndoRecord();
  }

  refresh(): void {
    if (this.loaded && !this.loaded.hasUnsavedChanges && this.loaded.isStale()) this.invalidate();
    if (this.loaded) this.watched(this.loaded);
  }

  invalidate(): void {
    this.loaded = undefined;
    this.generation++;
  }

  private saveDirstate(): void {
    const { repo, loaded: dirstate } = this;
    if (!dirstate?.hasUnsavedChanges) return;
    this.hasMoved = true;
    const transaction = repo.currentTransaction;
    this.changeTrackingHint(dirstate);
    const announceMove = this.watchParents(dirstate);
    if (!transaction?.running) {
      dirstate.write();
      announceMove();
      // A listener may have changed it again.
      this.saveDirstate();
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

  /** Keeps Mercurial 6.3's rollback from changing the branch of a working copy whose parents it leaves. */
  private alignUndoRecord(): void {
    const { repo } = this;
    const earlier = repo.metadata.readTextIfExists("undo.branch");
    if (earlier === undefined || earlier === this.readBranch()) return;
    repo.locks.ifFree("store", () => {
      const last = LastTransaction.read(repo.store, () => {});
      last?.listBranch(last.removesAny(this.dirstate.parents));
    });
  }

  private watched(dirstate: Dirstate): Dirstate {
    dirstate.admit = this.admit;
    dirstate.beforeChange = () => this.repo.hooks.beforeTrackingChange.call();
    return dirstate;
  }

  private open(): Dirstate {
    const { metadata, readsPending, requirements } = this.repo;
    const format = requirements.has("dirstate-v2") ? new DirstateV2(metadata) : DIRSTATE_V1;
    const isPending = readsPending && metadata.exists("dirstate.pending");
    return new Dirstate(
      metadata,
      format,
      isPending ? "dirstate.pending" : "dirstate",
      this.repo.retained?.of(ParsedDirstates),
    );
  }

  /** Tools watch this file to learn that the set of tracked files may have changed. */
  private changeTrackingHint(dirstate: Dirstate): void {
    const { metadata, requirements } = this.repo;
    if (!requirements.has("dirstate-tracked-key-v1")) return;
    if (dirstate.hasTrackingChanges || !metadata.exists(TRACKING_HINT)) writeTrackingHint(metadata);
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
