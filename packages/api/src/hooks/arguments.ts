// What listeners are shown of the libraries' own values.

import { NULL_ID } from "@amalgam/base/node-id";
import { removeIfExists, tryHardLink } from "@amalgam/base/platform/files";
import { makeDirectories } from "@amalgam/base/platform/folders";
import { dirname } from "@amalgam/base/platform/paths";
import { onlyWarning } from "@amalgam/core/host/hook-points";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import type { History } from "@amalgam/repo/history/history";
import type {
  FileConflict as AnnouncedConflict,
  Delivery as AnnouncedDelivery,
  Removal as AnnouncedRemoval,
  DeliveredState,
  EventArguments,
} from "@amalgam/repo/history/hooks";
import type { NamedHistory } from "@amalgam/repo/names/named-history";
import { phaseName } from "@amalgam/repo/storage/phase";
import type { RepositoryTransaction } from "@amalgam/repo/storage/transaction";
import { judgeByStats } from "@amalgam/repo/working-copy/local-status";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { Changeset } from "../interfaces/changeset.ts";
import type { Delivery, FileConflict, Removal, TransactionSummary } from "../interfaces/repository-hooks.ts";
import { writeChangesetBundle } from "../values/bundle-files.ts";
import { changesetsAt, publicChangeset } from "../values/changeset.ts";

export function eventValues(args: EventArguments): Record<string, string> {
  const given = Object.entries(args).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [name, String(value)]));
}

/** Leaves out the null changeset, and those that have been stripped. */
export function existingChangesets(repo: EvolvingHistory, ids: readonly string[]): Changeset[] {
  return ids
    .filter((id) => id !== NULL_ID && repo.has(id, "all"))
    .map((id) => publicChangeset(repo.changeset(id)));
}

export function summaryOf(repo: NamedHistory, transaction: RepositoryTransaction): TransactionSummary {
  const { name, originalLength, originalPhases, originalBookmarks, newMarkers } = transaction;
  const newRevs = Array.from(
    { length: repo.changelog.length - originalLength },
    (_, index) => originalLength + index,
  );
  return {
    name,
    added: changesetsAt(repo, newRevs),
    phaseMoves: [...originalPhases]
      .filter(([rev, from]) => repo.phases.of(rev) !== from)
      .map(([rev, from]) => ({ changeset: publicChangeset(repo.changeset(rev)), from: phaseName(from) })),
    bookmarkMoves: [...originalBookmarks].map(([name, from]) => ({
      name,
      from,
      to: repo.bookmarks.get(name),
    })),
    markers: [...newMarkers],
  };
}

function saveBundle(repo: EvolvingHistory, { revs, backupPath }: AnnouncedRemoval, path: string): void {
  if (backupPath) {
    makeDirectories(dirname(path), repo.storeDirectory.createMode);
    removeIfExists(path);
    if (tryHardLink(backupPath, path)) return;
  }
  writeChangesetBundle(repo, path, revs);
}

export function publicRemoval(repo: EvolvingHistory, removal: AnnouncedRemoval): Removal {
  return {
    changesets: changesetsAt(repo, removal.revs),
    saveBundle: (path) => saveBundle(repo, removal, path),
  };
}

export function publicDelivery(repo: History, delivery: AnnouncedDelivery): Delivery {
  let known: DeliveredState | undefined;
  const contents = () => {
    known ??= delivery.contents();
    return known;
  };
  return {
    isPush: delivery.isPush,
    heads: () => changesetsAt(repo, contents().heads?.filter((rev) => rev >= 0) ?? []),
    markers: () => contents().markers ?? [],
    bookmarks: () => contents().bookmarks?.map(([name, to]) => ({ name, to })) ?? [],
    onRefusal: (listener) =>
      void delivery.onRefusal.push(() => onlyWarning((message) => repo.ui.warn(message), listener)),
  };
}

export function stateOfFile(
  { workingCopy }: WorkingRepository,
  path: string,
): "committed" | "uncommitted" | "untracked" {
  const entry = workingCopy.dirstate.get(path);
  const stats = workingCopy.files.stat(path);
  if (!entry) return stats && !stats.isDirectory() ? "untracked" : "committed";
  if (workingCopy.standIns?.pathOf(path) !== undefined) return "uncommitted";
  return judgeByStats(entry, stats, false) === "clean" ? "committed" : "uncommitted";
}

export function publicConflict(conflict: AnnouncedConflict): FileConflict {
  return {
    ...conflict,
    source: publicChangeset(conflict.source),
    resolve(answer, remark) {
      if (answer === "local" || answer === "other") conflict.resolve(answer, remark);
      else if (answer instanceof Uint8Array) conflict.resolve(Buffer.from(answer), remark);
      else throw new TypeError(`the answer for ${conflict.path} is neither bytes nor a side`);
    },
  };
}
