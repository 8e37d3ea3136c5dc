// What listeners are shown of the libraries' own values.
import { linkSync } from "node:fs";
import { dirname } from "node:path";
import { NULL_ID } from "@amalgam/base/node-id";
import { removeIfExists } from "@amalgam/base/platform/files";
import { makeDirectories } from "@amalgam/base/platform/folders";
import { systemPath } from "@amalgam/base/platform/paths";
import { isSystemError } from "@amalgam/base/system-errors";
import { onlyWarning } from "@amalgam/core/host/hook-points";
import type { Delivery as AnnouncedDelivery, DeliveredState } from "@amalgam/repo/bundle/delivery";
import { phaseName } from "@amalgam/repo/evolution/phases";
import type { Removal as AnnouncedRemoval, EventArguments } from "@amalgam/repo/hooks/hooks";
import type { LocalRepository } from "@amalgam/repo/repository/local-repository";
import type { RepositoryTransaction } from "@amalgam/repo/transaction/begin";
import { judgeByStats } from "@amalgam/repo/working-copy/local-status";
import type { Changeset } from "../interfaces/changeset.ts";
import type { Delivery, Removal, TransactionSummary } from "../interfaces/repository-hooks.ts";
import { writeQuickBundle } from "../values/bundle-files.ts";
import { changesetsAt, publicChangeset } from "../values/changeset.ts";

export function eventValues(args: EventArguments): Record<string, string> {
  const given = Object.entries(args).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [name, String(value)]));
}

/** Leaves out the null changeset, and those that have been stripped. */
export function existingChangesets(repo: LocalRepository, ids: readonly string[]): Changeset[] {
  return ids
    .filter((id) => id !== NULL_ID && repo.has(id, "all"))
    .map((id) => publicChangeset(repo.changeset(id)));
}

export function summaryOf(repo: LocalRepository, transaction: RepositoryTransaction): TransactionSummary {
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

function saveBundle(repo: LocalRepository, { revs, backupPath }: AnnouncedRemoval, path: string): void {
  if (backupPath) {
    makeDirectories(dirname(path), repo.storeDirectory.createMode);
    removeIfExists(path);
    try {
      linkSync(systemPath(backupPath), systemPath(path));
      return;
    } catch (error) {
      if (!isSystemError(error)) throw error;
    }
  }
  writeQuickBundle(repo, path, revs);
}

export function publicRemoval(repo: LocalRepository, removal: AnnouncedRemoval): Removal {
  return {
    changesets: changesetsAt(repo, removal.revs),
    saveBundle: (path) => saveBundle(repo, removal, path),
  };
}

export function publicDelivery(repo: LocalRepository, delivery: AnnouncedDelivery): Delivery {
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
  { workingCopy }: LocalRepository,
  path: string,
): "committed" | "uncommitted" | "untracked" {
  const entry = workingCopy.dirstate.get(path);
  const stats = workingCopy.files.stat(path);
  if (!entry) return stats && !stats.isDirectory() ? "untracked" : "committed";
  return judgeByStats(entry, stats, false) === "clean" ? "committed" : "uncommitted";
}
