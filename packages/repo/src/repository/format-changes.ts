// Changing a repository's format, on request or as it is opened.
import { HgError } from "@amalgam/base/errors";
import { checkRequirements, type Requirements, writeRequirements } from "@amalgam/store/layout/requirements";
import { Lock, LockError } from "@amalgam/store/lock";
import { type Layout, readLayout } from "../storage/layout.ts";
import { TRACKING_HINT, writeTrackingHint } from "../working-copy/saved-state.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { LocalRepository, type RepositoryOptions } from "./local-repository.ts";
import { finishUpgrade, type Upgrade, upgradeRepository } from "./upgrade.ts";

const SHARE_SAFE_HINT = "see `hg help config.format.use-share-safe` for more information";
const AUTOMATIC = "automatic-upgrade-of-mismatching-repositories";

function withRequirement(requirements: Requirements, requirement: string, isPresent: boolean): Set<string> {
  const others = [...requirements].filter((name) => name !== requirement);
  return new Set(isPresent ? [...others, requirement] : others);
}

/** The requirements that can change while every revision stays as it is stored. */
const IN_PLACE = ["persistent-nodemap", "share-safe", "dirstate-v2", "dirstate-tracked-key-v1"];

export function changesRevlogs(requirement: string): boolean {
  return !IN_PLACE.includes(requirement);
}

/** The caller holds both locks, and opens the repository again afterwards. Gives the path of any backup. */
export function changeFormat(repo: WorkingRepository, upgrade: Upgrade): string | undefined {
  const { storeDirectory, metadata, requirements } = repo;
  const wanted = upgrade.requirements;
  const changes = (name: string) => wanted.has(name) !== requirements.has(name);
  if (storeDirectory.exists("journal")) {
    throw new HgError("abort", "abandoned transaction found", {
      hint: "run 'hg recover' to clean up transaction",
    });
  }
  if (changes("dirstate-tracked-key-v1")) {
    if (wanted.has("dirstate-tracked-key-v1")) writeTrackingHint(metadata);
    else metadata.remove(TRACKING_HINT);
  }
  if (upgrade.revlogs) return upgradeRepository(repo, upgrade);
  if (changes("persistent-nodemap")) {
    // Files from an earlier time with a nodemap would be out of date.
    for (const name of storeDirectory.list()) if (/^00.*\.nd?$/.test(name)) storeDirectory.remove(name);
    repo.store.removeUndoFiles();
  }
  writeRequirements(metadata, withRequirement(wanted, "dirstate-v2", requirements.has("dirstate-v2")));
  if (requirements.has("share-safe") && !wanted.has("share-safe")) storeDirectory.remove("requires");
  return changes("dirstate-v2") ? upgradeRepository(repo, upgrade) : undefined;
}

/** Gives the reason if it cannot be done now. */
function followSource({ metadata, requirements }: Layout): string | undefined {
  let lock: Lock;
  try {
    lock = Lock.acquire(metadata, "wlock", { description: "working directory", timeout: 0 });
  } catch (error) {
    if (!(error instanceof LockError)) throw error;
    return error.holder === undefined ? error.message : "Lock held";
  }
  try {
    writeRequirements(metadata, withRequirement(requirements, "share-safe", !requirements.has("share-safe")));
    return undefined;
  } finally {
    lock.release();
  }
}

/** Does what `share.safe-mismatch` says about a share whose source has gained or lost `share-safe`. */
function settleMismatch(layout: Layout, { config, ui }: RepositoryOptions): void {
  const isUpgrade = !layout.requirements.has("share-safe");
  const [verb, item] = isUpgrade
    ? ["upgrade", "safe-mismatch.source-safe"]
    : ["downgrade", "safe-mismatch.source-not-safe"];
  const policy = config.string("share", item, "abort");
  const refusal = (message: string) => new HgError("abort", message, { hint: SHARE_SAFE_HINT });
  if (policy === "allow") return;
  if (policy === "abort") {
    throw refusal(
      isUpgrade
        ? "version mismatch: source uses share-safe functionality while the current share does not"
        : "share source does not support share-safe requirement",
    );
  }
  if (policy !== `${verb}-abort` && policy !== `${verb}-allow`) {
    throw refusal(
      `share-safe mismatch with source.\nUnrecognized value '${policy}' of \`share.${item}\` set.`,
    );
  }
  const obstacle = followSource(layout);
  if (obstacle === undefined) {
    const done = `repository ${verb}d to ${isUpgrade ? "" : "not "}use share-safe mode\n`;
    if (config.boolean("share", `${item}:verbose-upgrade`, true)) ui.warn(done);
    return;
  }
  const failure = `failed to ${verb} share, got error: ${obstacle}`;
  if (policy.endsWith("-abort")) throw refusal(failure);
  if (config.boolean("share", `${item}.warn`, true)) ui.warn(`${failure}\n`);
}

/** The formats that `automatic-upgrade-of-mismatching-repositories` can be set for. */
const AUTOMATIC_FORMATS = [
  { setting: "use-share-safe", feature: "share-safe", requirement: "share-safe" },
  { setting: "use-dirstate-v2", feature: "dirstate-v2", requirement: "dirstate-v2" },
  { setting: "use-dirstate-tracked-hint", feature: "tracked-hint", requirement: "dirstate-tracked-key-v1" },
] as const;

/** Makes the repository follow a setting of `[format]`, unless someone else is using it. */
function changeAutomatically(
  repo: WorkingRepository,
  { setting, feature, requirement }: (typeof AUTOMATIC_FORMATS)[number],
): void {
  const { config, ui, requirements } = repo;
  const isWanted = config.boolean("format", setting);
  if (isWanted === requirements.has(requirement) || repo.storeDirectory.exists("journal")) return;
  if (feature === "share-safe" && (repo.isShare || !requirements.has("store"))) return;
  const change = () => {
    // Another process may have been quicker.
    if (readLayout(repo.root).requirements.has(requirement) === isWanted) return;
    if (!config.boolean("format", `${setting}.${AUTOMATIC}:quiet`)) {
      const direction = isWanted ? "upgrading repository to" : "downgrading repository from";
      ui.warn(`automatically ${direction} the \`${feature}\` feature\n`);
      ui.warn(`(see \`hg help config.format.${setting}\` for details)\n`);
    }
    changeFormat(repo, {
      requirements: withRequirement(requirements, requirement, isWanted),
      keepsBackup: false,
    });
  };
  repo.locks.ifFree("workingCopy", () => repo.locks.ifFree("store", change));
}

/** Opens the repository at an absolute path, after the changes of format that the settings ask for. */
export function openInConfiguredFormat(
  path: string,
  shownPath: string,
  options: RepositoryOptions,
  extraRequirements: Iterable<string>,
): LocalRepository {
  const { config } = options;
  let layout = readLayout(path, shownPath);
  const changeBy = (change: () => void) => {
    change();
    layout = readLayout(path, shownPath);
  };
  if (layout.requirements.has("upgradeinprogress"))
    changeBy(() => finishUpgrade(layout.sharedMetadata, config.integer("ui", "timeout", 600)));
  checkRequirements(layout.requirements, extraRequirements);
  if (layout.isMismatchedShare) changeBy(() => settleMismatch(layout, options));
  for (const format of AUTOMATIC_FORMATS) {
    if (config.boolean("format", `${format.setting}.${AUTOMATIC}`))
      changeBy(() => changeAutomatically(new LocalRepository(layout, options), format));
  }
  return new LocalRepository(layout, options);
}
