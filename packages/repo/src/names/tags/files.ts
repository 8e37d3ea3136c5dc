// `.hgtags`, `.hg/localtags` and the tags cache all hold lines of `ID NAME`. A later line overrides an
// earlier one, and the null id deletes a tag.
import { isNodeId, type NodeId } from "@amalgam/base/node-id";
import { splitLines, splitOnce, trim } from "@amalgam/base/strings";
import type { RepositoryStorage } from "../../storage/repository-storage.ts";

/** Every id that each tag has had, oldest first. */
export type TagHistories = Map<string, NodeId[]>;

export function parseTags(text: string): TagHistories {
  const histories: TagHistories = new Map();
  for (const line of splitLines(text)) {
    const [digits, rest] = splitOnce(line, " ");
    const id = digits.toLowerCase();
    if (rest === undefined || !isNodeId(id)) continue;
    const name = trim(rest);
    histories.set(name, [...(histories.get(name) ?? []), id]);
  }
  return histories;
}

export function formatTags(histories: TagHistories, names: readonly string[]): string {
  return names.flatMap((name) => (histories.get(name) ?? []).map((id) => `${id} ${name}\n`)).join("");
}

/**
 * Adds the tags of a newer head. Its word stands, unless the older heads have already moved the tag away from
 * that changeset and the newer head either never saw their choice or has changed the tag less often.
 */
export function mergeTags(merged: TagHistories, newer: TagHistories): void {
  for (const [name, history] of newer) {
    const older = merged.get(name) ?? [];
    const [olderPast, newerPast] = [older.slice(0, -1), history.slice(0, -1)];
    const [olderId, newerId] = [older[older.length - 1], history[history.length - 1]];
    const isSuperseded =
      olderId !== newerId &&
      olderPast.includes(newerId) &&
      (!newerPast.includes(olderId) || olderPast.length > newerPast.length);
    const past = [...newerPast, ...olderPast.filter((id) => !newerPast.includes(id))];
    merged.set(name, [...past, isSuperseded ? olderId : newerId]);
  }
}

/** The local tags whose changesets exist. */
export function readLocalTags(repo: RepositoryStorage): TagHistories {
  const histories = parseTags(repo.metadata.readTextIfExists("localtags") ?? "");
  const known = [...histories].filter(([, ids]) => repo.findRev(ids[ids.length - 1]) !== undefined);
  return new Map(known.map(([name, ids]) => [repo.ui.encoding.fromLocal(name), ids]));
}
