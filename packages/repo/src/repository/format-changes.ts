// The changes of format that rewrite no revision: `share-safe` and `persistent-nodemap`.
import { HgError } from "@amalgam/base/errors";
import { checkRequirements, type Requirements, writeRequirements } from "@amalgam/store/layout/requirements";
import { Lock, LockError } from "@amalgam/store/lock";
import { type Layout, readLayout } from "../storage/layout.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import { LocalRepository, type RepositoryOptions } from "./local-repository.ts";

export const CHANGEABLE_REQUIREMENTS: readonly string[] = ["persistent-nodemap", "share-safe"];

const SHARE_SAFE_HINT = "see `hg help config.format.use-share-safe` for more information";
const AUTOMATIC = "use-share-safe.automatic-upgrade-of-mismatching-repositories";

function withShareSafe(requirements: Requirements, isSafe: boolean): Set<string> {
  const others = [...requirements].filter((name) => name !== "share-safe");
  return new Set(isSafe ? [...others, "share-safe"] : others);
}

/** The caller holds both locks, and opens the repository again afterwards. */
export function changeRequirements(repo: RepositoryStorage, wanted: Requirements): void {
  const { storeDirectory, metadata, requirements } = repo;
  if (storeDirectory.exists("journal")) {
    throw new HgError("abort", "abandoned transaction found", {
      hint: "run 'hg recover' to clean up transaction",
    });
  }
  if (wanted.has("persistent-nodemap") !== requirements.has("persistent-nodemap")) {
    // Files from an earlier time with a nodemap would be out of date.
    for (const name of storeDirectory.list()) if (/^00.*\.nd?$/.test(name)) storeDirectory.remove(name);
    repo.store.removeUndoFiles();
  }
  writeRequirements(metadata, wanted);
  if (requirements.has("share-safe") && !wanted.has("share-safe")) storeDirectory.remove("requires");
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
    writeRequirements(metadata, withShareSafe(requirements, !requirements.has("share-safe")));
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

/** Makes the repository follow `format.use-share-safe`, unless someone else is using it. */
function changeAutomatically(repo: RepositoryStorage): void {
  const { config, ui, requirements } = repo;
  const isWanted = config.boolean("format", "use-share-safe", true);
  if (isWanted === requirements.has("share-safe") || repo.isShare || !requirements.has("store")) return;
  const change = () => {
    if (!config.boolean("format", `${AUTOMATIC}:quiet`)) {
      const direction = isWanted ? "upgrading repository to" : "downgrading repository from";
      ui.warn(`automatically ${direction} the \`share-safe\` feature\n`);
      ui.warn("(see `hg help config.format.use-share-safe` for details)\n");
    }
    changeRequirements(repo, withShareSafe(requirements, isWanted));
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
  const layout = readLayout(path, shownPath);
  checkRequirements(layout.requirements, extraRequirements);
  const isAutomatic = options.config.boolean("format", AUTOMATIC);
  if (!layout.isMismatchedShare && !isAutomatic) return new LocalRepository(layout, options);
  if (layout.isMismatchedShare) settleMismatch(layout, options);
  else changeAutomatically(new LocalRepository(layout, options));
  return new LocalRepository(readLayout(path, shownPath), options);
}
