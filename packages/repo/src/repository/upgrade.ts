// Changes of format that replace the store or the dirstate.
//
// The replacements are prepared in `.hg/upgrade.staged`, laid out like `.hg`, and its `requires` is written last.
// Then `.hg/requires` says only `upgradeinprogress`, which stops every version of Mercurial, and the staged files are
// moved into place, `requires` last again. So whoever finds that word, and no lock, can finish the moves.
import { HgError } from "@amalgam/base/errors";
import { flushDirectory, flushPath } from "@amalgam/base/platform/descriptors";
import type { Directory } from "@amalgam/base/platform/directory";
import { copyFile, linkOrCopy, renameFile } from "@amalgam/base/platform/files";
import { listEntries } from "@amalgam/base/platform/folders";
import type { Overrides } from "@amalgam/config/config";
import { Dirstate } from "@amalgam/store/dirstate/dirstate";
import { DIRSTATE_V1 } from "@amalgam/store/dirstate/v1";
import { DirstateV2 } from "@amalgam/store/dirstate/v2";
import { type Requirements, writeRequirements } from "@amalgam/store/layout/requirements";
import { Lock } from "@amalgam/store/lock";
import { Store } from "@amalgam/store/store";
import { dirstateDataFile } from "@amalgam/store/transaction/snapshots";
import { convertStore, type RevlogChoice } from "@amalgam/store/upgrade/convert";
import type { WorkingRepository } from "../working-copy/working-repository.ts";

const IN_PROGRESS = "upgradeinprogress";
const STAGED = "upgrade.staged";
/** Where the replaced files go. It gets its lasting name at the end, or is removed. */
const REPLACED = "upgrade.replaced";

/** What a store has that a conversion writes itself, or that would be wrong afterwards. */
const NOT_CARRIED = /^(data|dh|meta|fncache|lock|requires|00(changelog|manifest).*|(undo|journal)(\..*)?)$/;

export interface Upgrade {
  readonly requirements: Requirements;
  /** Undefined leaves the store as it is. */
  readonly revlogs?: RevlogChoice;
  /** Settings for the writing of the new store. */
  readonly settings?: Overrides;
  readonly keepsBackup: boolean;
}

function carryOver(from: Directory, to: Directory, skipped?: RegExp): void {
  to.makeDirectory("");
  for (const entry of listEntries(from.path).filter(({ name }) => !skipped?.test(name))) {
    if (entry.isDirectory()) carryOver(from.subdirectory(entry.name), to.subdirectory(entry.name));
    else linkOrCopy(from.pathOf(entry.name), to.pathOf(entry.name));
  }
}

function flushTree(path: string): void {
  for (const entry of listEntries(path)) {
    if (entry.isDirectory()) flushTree(`${path}/${entry.name}`);
    else if (entry.isFile()) flushPath(`${path}/${entry.name}`);
  }
  flushDirectory(path);
}

function stageStore(
  repo: WorkingRepository,
  staged: Directory,
  upgrade: Upgrade,
  revlogs: RevlogChoice,
): void {
  const { ui, flagProcessors } = repo;
  const store = staged.subdirectory("store");
  store.makeDirectory("");
  const config = repo.config.copy();
  config.setAll(upgrade.settings ?? {});
  const layout = { requirements: upgrade.requirements, metadata: staged, sharedMetadata: staged, store };
  convertStore(repo.store, new Store(layout, { config, ui, flagProcessors }), revlogs, ui);
  carryOver(repo.storeDirectory, store, NOT_CARRIED);
  // The store's lock moves in with it, and goes when the caller releases the lock of that name.
  Lock.acquire(store, "lock", { description: "the upgraded store", timeout: 0 });
}

function stageDirstate(repo: WorkingRepository, staged: Directory, isSecondVersion: boolean): void {
  if (!repo.metadata.exists("dirstate")) return;
  const dirstate = new Dirstate(staged, isSecondVersion ? new DirstateV2(staged) : DIRSTATE_V1);
  dirstate.restore(repo.workingCopy.dirstate.snapshot());
  dirstate.write();
}

/** Can be run again, wherever it was interrupted. */
function moveIntoPlace(metadata: Directory): void {
  const [staged, replaced] = [STAGED, REPLACED].map((name) => metadata.subdirectory(name));
  const moveAside = (name: string | undefined) => {
    if (name && metadata.exists(name)) renameFile(metadata.pathOf(name), replaced.pathOf(name));
  };
  for (const name of staged.list().filter((each) => each !== "requires")) {
    const oldData = name === "dirstate" ? dirstateDataFile(metadata, name) : undefined;
    moveAside(oldData);
    moveAside(name);
    renameFile(staged.pathOf(name), metadata.pathOf(name));
  }
  flushDirectory(metadata.path);
  replaced.remove("store/lock");
  renameFile(staged.pathOf("requires"), metadata.pathOf("requires"));
  flushDirectory(metadata.path);
  metadata.removeTree(STAGED);
}

function keepReplaced(metadata: Directory): string {
  const name = `upgradebackup.${Math.random().toString(36).slice(2, 10)}`;
  renameFile(metadata.pathOf(REPLACED), metadata.pathOf(name));
  return metadata.pathOf(name);
}

/** The caller holds both locks, and opens the repository again afterwards. Gives the path of the backup. */
export function upgradeRepository(repo: WorkingRepository, upgrade: Upgrade): string | undefined {
  const { metadata } = repo;
  const { requirements, revlogs } = upgrade;
  const staged = metadata.subdirectory(STAGED);
  for (const name of [STAGED, REPLACED]) metadata.removeTree(name);
  try {
    staged.makeDirectory("");
    if (revlogs) stageStore(repo, staged, upgrade, revlogs);
    const isSecondVersion = requirements.has("dirstate-v2");
    if (isSecondVersion !== repo.requirements.has("dirstate-v2"))
      stageDirstate(repo, staged, isSecondVersion);
    writeRequirements(staged, requirements);
    // Without a new store, its requirements are those that it has.
    if (!revlogs) staged.removeTree("store");
    flushTree(staged.path);
    metadata.makeDirectory(REPLACED);
    copyFile(metadata.pathOf("requires"), metadata.pathOf(`${REPLACED}/requires`));
  } catch (error) {
    for (const name of [STAGED, REPLACED]) metadata.removeTree(name);
    throw error;
  }
  // A rollback would cut the new files to the old sizes, or bring back a dirstate of the other format.
  repo.store.removeUndoFiles();
  repo.store.close();
  metadata.write("requires", `${IN_PROGRESS}\n`, { durable: true });
  moveIntoPlace(metadata);
  if (upgrade.keepsBackup) return keepReplaced(metadata);
  metadata.removeTree(REPLACED);
  return undefined;
}

/** Completes an upgrade whose process has died, or waits for one that is running. */
export function finishUpgrade(metadata: Directory, timeout: number): void {
  const lock = Lock.acquire(metadata, "wlock", {
    description: "a repository that is being upgraded",
    timeout,
  });
  try {
    if (!metadata.readTextIfExists("requires")?.includes(IN_PROGRESS)) return;
    if (!metadata.exists(`${STAGED}/requires`)) {
      throw new HgError("abort", "an upgrade of this repository by Mercurial was interrupted", {
        hint: "its earlier store and requires are in .hg/upgradebackup.*, if they have been moved",
      });
    }
    moveIntoPlace(metadata);
    keepReplaced(metadata);
  } finally {
    lock.release();
  }
}
