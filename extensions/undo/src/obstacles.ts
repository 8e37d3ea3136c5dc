// Whether an undo or a redo can safely be carried out.
import { findChangesets, HgError, type Repository } from "amalgam-hg";
import { withDescendants } from "./descendants.ts";
import type { Reversal } from "./reversal.ts";

const short = (id: string) => id.slice(0, 12);

/** How the changesets to be removed are no longer as the operation left them. */
function changesetObstacle(
  repo: Repository,
  { remove, removeMarkers, direction }: Reversal,
  isResumed: boolean,
) {
  const missing = [...remove.keys()].find((id) => !repo.find(id));
  if (missing && !isResumed) return `changeset ${short(missing)} is gone`;
  const doomed = findChangesets(repo, remove.keys());
  const builtOn = withDescendants(repo, doomed).find(({ id }) => !remove.has(id));
  if (builtOn) return `that would drop changeset ${builtOn.shortId}, which was made since`;
  const published = doomed.find(({ id, phase }) => phase === "public" && remove.get(id) !== "public");
  if (published && !isResumed) return `changeset ${published.shortId} has been published`;
  const marked = new Set(removeMarkers.map((marker) => marker.predecessor));
  const rewritten = direction === "undo" && doomed.find(({ id, obsolete }) => obsolete && !marked.has(id));
  return rewritten ? `changeset ${rewritten.shortId} has been rewritten` : undefined;
}

function nameObstacle(repo: Repository, { bookmarks, phases, remove }: Reversal): string | undefined {
  for (const [name, { before, after }] of bookmarks) {
    const now = repo.bookmarks.get(name)?.id;
    if (now !== before && now !== after) return `bookmark '${repo.ui.toLocal(name)}' has moved`;
  }
  const unpublished = [...phases]
    .filter(([, move]) => move.before === "public")
    .flatMap(([id]) => repo.find(id) ?? []);
  const published = withDescendants(repo, unpublished).find(
    ({ id, phase }) => phase === "public" && !phases.has(id) && !remove.has(id),
  );
  return published && `changeset ${published.shortId} has been published`;
}

/** The changesets that the result refers to must exist, or be about to come back. */
function missingObstacle(repo: Repository, { restore, bookmarks }: Reversal): string | undefined {
  const outlines = restore.flatMap((saved) => saved.changesets);
  const coming = new Set(outlines.map(({ id }) => id));
  const needed = [
    ...outlines.flatMap(({ parents }) => parents),
    ...[...bookmarks.values()].map(({ after }) => after),
  ];
  const missing = needed.find((id) => id !== undefined && !coming.has(id) && !repo.find(id));
  return missing && `changeset ${short(missing)} is gone`;
}

/** Throws if something that the log does not know of, such as another program, has come in between. */
export function checkReversal(repo: Repository, reversal: Reversal): void {
  const { direction, operation } = reversal;
  const refusal = `cannot ${direction} '${operation.command}'`;
  if (operation.trait === "remote") {
    throw new HgError("state", `${refusal}: another repository has what it sent`, {
      hint: "use 'hg backout' to reverse a change that others may have",
    });
  }
  const isResumed = operation.entry.status.endsWith("ing");
  const obstacle =
    changesetObstacle(repo, reversal, isResumed) ??
    nameObstacle(repo, reversal) ??
    missingObstacle(repo, reversal);
  if (obstacle) throw new HgError("state", `${refusal}: ${obstacle}`, { hint: "nothing was changed" });
}
