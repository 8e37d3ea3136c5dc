// Draws the unpublished work as it would be after an undo or a redo, from the log alone.
import {
  type BundledChangeset,
  type Changeset,
  findChangesets,
  type GraphNode,
  type Phase,
  type Repository,
} from "amalgam-hg";
import { firstParent } from "../log/format.ts";
import type { Reversal } from "./reversal.ts";

type Outline = BundledChangeset & { readonly phase?: Phase };

function outlineOf({ id, parents, phase, message }: Changeset): Outline {
  return { id, parents: parents.map((parent) => parent.id), phase, message };
}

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
  const { restore, remove, changesets, bundles, addMarkers, removeMarkers } = reversal;
  const restored = [...bundles.coming.values()].filter(({ id }) => restore.has(id));
  const retired = new Set(addMarkers.map((marker) => marker.predecessor));
  const revived = removeMarkers.map((marker) => marker.predecessor);
  const drafts = repo.query`not public()`.map(({ id }) => id);
  const stays = (id: string) => !remove.has(id) && !retired.has(id);
  const shown = [...drafts, ...revived, ...changesets.keys()]
    .filter(stays)
    .flatMap((id) => repo.find(id) ?? []);
  const wanted = [...restored, ...shown.map(outlineOf)].flatMap(({ id, parents }) => [id, ...parents]);
  const present = findChangesets(repo, new Set([...wanted, ...landmarks]));
  return [...present.map(outlineOf), ...restored];
}

export function printPreview(repo: Repository, reversal: Reversal): void {
  const checkout = reversal.checkout ? firstParent(reversal.checkout.after) : repo.workingCopy.parent.id;
  const bookmarks = bookmarksAfter(repo, reversal);
  const landmarks = [...bookmarks.keys(), checkout].filter((id) => id !== repo.nullChangeset.id);
  const outlines = changesetsAfter(repo, reversal, landmarks).reverse();
  const shown = new Set(outlines.map(({ id }) => id));

  const nodes = outlines.map(({ id, parents, phase, message }, index): GraphNode => {
    const changeset = parents.every((parent) => shown.has(parent)) ? undefined : repo.find(id);
    const ancestor =
      changeset && outlines.slice(index + 1).find((older) => repo.find(older.id)?.isAncestorOf(changeset));
    const words = [
      id.slice(0, 12),
      reversal.changesets.get(id)?.after ?? phase,
      ...(bookmarks.get(id) ?? []),
      `"${message.split(/[\r\n]/)[0]}"`,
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
