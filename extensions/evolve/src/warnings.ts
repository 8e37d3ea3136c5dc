import type { Repository } from "amalgam-hg";

function adviceFor(repo: Repository): string {
  const { parent } = repo.workingCopy;
  const [only, rival] = repo.obsolescence.latestVersionsOf(parent);
  if (!only) return "use 'hg evolve' to update to its parent successor";
  if (rival)
    return `${parent.shortId} has diverged, use 'hg evolve --list --content-divergent' to resolve the issue`;
  const names = only.map(({ shortId }) => shortId);
  if (names.length === 1) return `use 'hg evolve' to update to its successor: ${names[0]}`;
  const more = names.length > 2 ? ` and ${names.length - 2} more` : "";
  return `use 'hg evolve' to update to its tipmost successor: ${names.slice(0, 2).join(", ")}${more}`;
}

/** The hash of the working copy's parent, if that is obsolete. */
export function obsoleteParent(repo: Repository): string | undefined {
  const [id] = repo.workingCopy.parentIds;
  return id && repo.find(id)?.obsolete ? id : undefined;
}

export function warnOfObsoleteParent(repo: Repository): void {
  const { ui, workingCopy } = repo;
  ui.warn(`working directory parent is obsolete! (${workingCopy.parent.shortId})\n`);
  if (!ui.quiet) ui.warn(`(${adviceFor(repo)})\n`);
}
