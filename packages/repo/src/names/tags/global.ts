// The tags in the `.hgtags` files of all heads, and Mercurial's two caches for them. `tags2-visible` starts
// with `TIP-REV TIP-ID [EXCLUSION-HASH]`. `hgtagsfnodes1` has the id of each changeset's `.hgtags`.
import { sortedText, toText } from "@amalgam/base/bytes";
import { type NodeId, NULL_ID } from "@amalgam/base/node-id";
import { splitOnce } from "@amalgam/base/strings";
import type { EvolvingHistory } from "../../evolution/evolving-history.ts";
import { exclusionHash, type View } from "../../evolution/visibility.ts";
import type { History } from "../../history/history.ts";
import { mayWriteCaches, withCaches } from "../../storage/caches.ts";
import { type RecordFormat, RevisionRecords } from "../../storage/revision-records.ts";
import { formatTags, mergeTags, parseTags, type TagHistories } from "./files.ts";

export const TAGS_FILE = ".hgtags";
export const TAG_FILE_RECORDS: RecordFormat = { file: "hgtagsfnodes1", size: 24, filler: 0xff };

/** The id of `.hgtags` in each of the changesets, or the null id where there is none. */
export function tagFileIds(repo: History, revs: readonly number[]): NodeId[] {
  const filelog = repo.store.filelog(TAGS_FILE);
  if (filelog.length === 0) return revs.map(() => NULL_ID);
  const records = new RevisionRecords(repo, TAG_FILE_RECORDS);
  const ids = revs.map((rev) => {
    const cached = records.get(rev)?.toString("hex");
    if (cached !== undefined && (cached === NULL_ID || filelog.hasId(cached))) return cached;
    const id = repo.changeset(rev).fileId(TAGS_FILE) ?? NULL_ID;
    records.set(rev, Buffer.from(id, "hex"));
    return id;
  });
  if (records.hasChanges && mayWriteCaches(repo)) repo.locks.ifFree("store", () => records.save());
  return ids;
}

/** The tags that the heads, oldest first, agree on. */
export function tagsOfHeads(repo: History, heads: readonly number[]): TagHistories {
  const merged: TagHistories = new Map();
  const filelog = repo.store.filelog(TAGS_FILE);
  for (const id of new Set(tagFileIds(repo, heads))) {
    if (id !== NULL_ID) mergeTags(merged, parseTags(toText(filelog.contents(filelog.rev(id)))));
  }
  return merged;
}

export function readGlobalTags(repo: EvolvingHistory, view: View): TagHistories {
  const tipRev = repo.visibility.tip(view);
  const hash = exclusionHash(repo.visibility.excluded(view), tipRev);
  const key = `${tipRev} ${repo.changelog.id(tipRev)}${hash ? ` ${hash}` : ""}`;
  const file = view === "all" ? "tags2" : `tags2-${view}`;
  const [header, cached] = splitOnce(withCaches(repo, (caches) => caches.readTextIfExists(file)) ?? "", "\n");
  if (header === key && cached !== undefined) return parseTags(cached);

  const hasTags = repo.store.filelog(TAGS_FILE).length > 0;
  const tags = hasTags ? tagsOfHeads(repo, repo.visibility.heads(view)) : new Map();
  if (tipRev >= 0 && mayWriteCaches(repo)) {
    withCaches(repo, (caches) => caches.write(file, `${key}\n${formatTags(tags, sortedText(tags.keys()))}`));
  }
  return tags;
}
