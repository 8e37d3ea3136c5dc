// Draws the unpublished work as it would be after an undo or a redo, from the log alone.
import { findChangesets, type GraphNode, type Repository } from "amalgam-hg";
import { type Outline, outlineOf } from "./log.ts";
import { checkoutTarget, type Reversal } from "./reversal.ts";

function bookmarksAfter(repo: Repository, { bookmarks }: Reversal): Map<string, string[]> {
  const names = new Map<string, string[]>();
  for (const name of [...new Set([...repo.bookmarks.names(), ...bookmarks.keys()])].sort()) {
    const id = bookmarks.has(name) ? bookmarks.get(name)?.after : repo.bookmarks.get(name)?.id;
    if (id) names.set(id, [...(names.get(id) ?? []), name]);
  }
  return names;
}

/** Oldest first: what is unpublished, what the reversal touches, the `landmarks`, and the parents of them all. */
function changesetsAfter(repo: Repository, reversal: Reversal, landmarks: readonly string[]): Outline[] {
  const { restore, remove, phases, addMarkers, removeMarkers } = reversal;
  const restored = restore.flatMap((saved) => saved.changesets).filter(({ id }) => !repo.find(id));
  const retired = new Set(addMarkers.map((marker) => marker.predecessor));
  const revived = removeMarkers.map((marker) => marker.predecessor);
  const drafts = repo.query`not public()`.map(({ id }) => id);
  const stays = (id: string) => !remove.has(id) && !retired.has(id);
  const shown = [...drafts, ...revived, ...phases.keys()].filter(stays).flatMap((id) => repo.find(id) ?? []);
  const wanted = [...restored, ...shown.map(outlineOf)].flatMap(({ id, parents }) => [id, ...parents]);
  const present = findChangesets(repo, new Set([...wanted, ...landmarks]));
  return [...present.map(outlineOf), ...restored];
}

export function printPreview(repo: Repository, reversal: Reversal): void {
  const target = checkoutTarget(repo, reversal);
  const checkout = target === undefined ? repo.workingCopy.parent.id : target;
  const bookmarks = bookmarksAfter(repo, reversal);
  const landmarks = [...bookmarks.keys(), checkout ?? ""].filter((id) => id && id !== repo.nullChangeset.id);
  const outlines = changesetsAfter(repo, reversal, landmarks).reverse();
  const shown = new Set(outlines.map(({ id }) => id));

  const nodes = outlines.map(({ id, parents, phase, summary }, index): GraphNode => {
    const changeset = parents.every((parent) => shown.has(parent)) ? undefined : repo.find(id);
    const ancestor =
      changeset && outlines.slice(index + 1).find((older) => repo.find(older.id)?.isAncestorOf(changeset));
    const words = [
      id.slice(0, 12),
      reversal.phases.get(id)?.after ?? phase,
      ...(bookmarks.get(id) ?? []),
      `"${summary}"`,
    ];
    return {
      id,
      parents: ancestor ? parents.filter((parent) => shown.has(parent)) : parents,
      ancestors: ancestor && !parents.includes(ancestor.id) ? [ancestor.id] : [],
      symbol: id === checkout ? "@" : "o",
      text: repo.ui.toLocal(words.join(" ")),
    };
  });
  repo.printGraph(nodes);
}
