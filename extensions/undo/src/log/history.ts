// What the log tells other extensions.
import type { OperationHistory, Repository } from "amalgam-hg";
import { BundleChoice, bundlesOf } from "./bundles.ts";
import { OperationLog } from "./log.ts";
import { joinMoves } from "./operation.ts";

export function historyOf(repo: Repository): OperationHistory {
  const log = new OperationLog(repo);
  const entries = log.index.entries.toReversed();
  const operations = entries.map((entry) => joinMoves(log.steps(entry).map((step) => step.changesets)));
  const fullHash = (prefix: string) =>
    operations.flatMap((changesets) => [...changesets.keys()]).find((id) => id.startsWith(prefix)) ?? prefix;
  return {
    removedFor(id) {
      const moves = operations.find((changesets) => changesets.get(id)?.before === null) ?? [];
      return [...moves].flatMap(([removed, { after }]) => (after === null ? removed : []));
    },
    bundlesWith(ids) {
      const choice = new BundleChoice(log, entries.flatMap(bundlesOf));
      for (const id of ids) choice.provide(id.length < 40 ? fullHash(id) : id);
      return choice.chosen;
    },
  };
}
