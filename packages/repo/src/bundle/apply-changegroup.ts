import { NULL_REV } from "@amalgam/base/node-id";
import { type Added, addChangegroup } from "@amalgam/store/changegroup/add";
import type { ChangegroupReader } from "@amalgam/store/changegroup/format";
import { headsOf } from "@amalgam/store/revlog/graph";
import { isPublishing } from "../evolution/phases.ts";
import type { History } from "../history/history.ts";
import type { EventArguments } from "../history/hooks.ts";
import { requireFormats } from "../history/stored-formats.ts";
import { DRAFT, type Phase, PUBLIC } from "../storage/phase.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import type { RepositoryTransaction } from "../storage/transaction.ts";
import type { Receipt } from "./receipt.ts";

/** A head that closes its branch does not count as a new one. */
function changeInHeads({ changelog }: RepositoryStorage, added: readonly number[]): number {
  if (added.length === 0) return 0;
  const [first] = added;
  const formerHeads = new Set<number>();
  let lowest = first;
  for (const rev of added) {
    for (const parent of [changelog.parent1(rev), changelog.parent2(rev)]) {
      if (parent === NULL_REV || parent >= first) continue;
      formerHeads.add(parent);
      lowest = Math.min(lowest, parent);
    }
  }
  for (let rev = first - 1; rev > lowest && formerHeads.size > 0; rev--) {
    formerHeads.delete(changelog.parent1(rev));
    formerHeads.delete(changelog.parent2(rev));
  }
  const newHeads = headsOf(changelog, added).filter((rev) => !changelog.entry(rev).closesBranch);
  // An empty repository counts as having one.
  return newHeads.length - (first === 0 ? 1 : formerHeads.size);
}

function announce(repo: History, added: readonly string[], args: EventArguments): void {
  // A hook of the transaction's close may have stripped them again.
  if (!repo.changelog.hasId(added[0])) return;
  repo.hooks.notify("changegroup", args);
  if (!repo.hooks.observes("incoming")) return;
  const { node_last: _, ...shared } = args;
  for (const node of added) repo.hooks.notify("incoming", { ...shared, node });
}

/** Has `add` put changesets into the store, and takes care of their phases, hooks and counts. */
export function applyRevisions(
  receipt: Receipt,
  add: (transaction: RepositoryTransaction) => Added,
  targetPhase: Phase = DRAFT,
): void {
  const { repo, counts, origin } = receipt;
  const transaction = receipt.transaction();
  const { changelog } = repo;
  repo.hooks.ask("prechangegroup", transaction.hookArguments);
  const firstRev = changelog.length;
  const { duplicates, files, fileRevisions, flags } = add(transaction);
  requireFormats(repo, flags);
  const added = Array.from({ length: changelog.length - firstRev }, (_, index) => firstRev + index);
  receipt.hasChangegroup = true;
  counts.changesets += added.length;
  counts.files += files;
  counts.fileRevisions += fileRevisions;
  counts.heads += changeInHeads(repo, added);
  for (const rev of duplicates) receipt.duplicates.add(rev);

  const ids = added.map((rev) => changelog.id(rev));
  const range = { node: ids[0], node_last: ids[ids.length - 1] };
  if (added.length > 0 && !transaction.hookArguments.node) Object.assign(transaction.hookArguments, range);
  const args = { ...transaction.hookArguments, ...range };
  const isPush = origin.source === "push" || origin.source === "serve";
  const phase = isPush ? (isPublishing(repo) ? PUBLIC : DRAFT) : targetPhase;
  if (added.length > 0) repo.hooks.ask("pretxnchangegroup", args);
  repo.phases.retract(transaction, phase, added);
  if (isPush) repo.phases.advance(transaction, phase, [...duplicates, ...added]);
  if (added.length > 0) receipt.announcements.push(() => announce(repo, ids, args));
}

export function applyChangegroup(receipt: Receipt, reader: ChangegroupReader, targetPhase?: Phase): void {
  const { repo, origin } = receipt;
  const options = {
    ui: repo.ui,
    validate: repo.config.boolean("server", "validate"),
    isTrusted: origin.isTrusted,
  };
  applyRevisions(
    receipt,
    (transaction) => addChangegroup(repo.store, reader, transaction, options),
    targetPhase,
  );
}
