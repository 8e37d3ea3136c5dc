import { applyRevisions } from "@amalgam/repo/bundle/apply-changegroup";
import type { Receipt } from "@amalgam/repo/bundle/receipt";
import { formatRequirements } from "@amalgam/repo/bundle/stream-send";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { startChecksAhead } from "@amalgam/repo/storage/checks-ahead";
import { surveyForTransfer, transferRevlogs } from "@amalgam/store/changegroup/transfer";

/** Those under `[storage]` that decide how a revision is stored. */
const ENCODING_SETTINGS = /delta|\.level$/;

/** Whether a changegroup would only rebuild the source's revlogs as they are. */
function wouldRebuildAlike(source: EvolvingHistory, target: EvolvingHistory): boolean {
  const { config } = target;
  const [from, to] = [source, target].map(({ requirements }) => formatRequirements(requirements).join());
  // Pulling is how people have their deltas or compression redone, so any such setting is honoured.
  const isTuned =
    config.items("storage").some(([name]) => ENCODING_SETTINGS.test(name)) ||
    config.has("format", "maxchainlen") ||
    config.has("experimental", "maxdeltachainspan");
  const isInspected = target.ui.verbose || config.boolean("server", "validate");
  const isWhole = [source, target].every(({ store }) => !store.narrowing && !store.manifests.trees);
  return (
    isWhole && from === to && !isTuned && !isInspected && source.visibility.excluded("served").size === 0
  );
}

/** Brings all of a local repository's changesets into an empty one by copying, if that comes to the same. */
export function transferEverything(source: EvolvingHistory, receipt: Receipt): boolean {
  const { repo } = receipt;
  const { length } = source.changelog;
  if (
    source.isScratch ||
    !wouldRebuildAlike(source, repo) ||
    ["preoutgoing", "outgoing"].some((name) => source.hooks.observes(name))
  )
    return false;
  let isDone = false;
  source.locks.ifFree("store", () => {
    // What was discovered must still be all that there is.
    source.refresh();
    const survey =
      source.changelog.length === length &&
      !source.storeDirectory.exists("journal") &&
      surveyForTransfer(source.store, startChecksAhead(source));
    if (!survey) return;
    applyRevisions(receipt, (transaction) =>
      transferRevlogs(source.store, repo.store, survey, transaction, repo.ui),
    );
    isDone = true;
  });
  return isDone;
}
