// The ways in which evolve's commands speak of changesets.
import { type Changeset, HgError, type Repository } from "amalgam-hg";

export function firstLine({ message }: Changeset): string {
  return message.split(/[\r\n]/, 1)[0];
}

/** `[3] summary`, or `[s2] summary` for a changeset of the active topic. */
export function brief(repo: Repository, changeset: Changeset): string {
  const { ui } = repo;
  const isInStack =
    changeset.phase !== "public" && changeset.extra.topic === (repo.workingCopy.subbranch || undefined);
  const place = isInStack && changeset.extra.topic ? repo.render("{topicidx}", changeset) : "";
  const name = ui.label(place ? `s${place}` : `${changeset.rev}`, "evolve.rev");
  return `[${name}] ${ui.toLocal(firstLine(changeset))}\n`;
}

/** `3:0123456789ab "summary"` */
export function quoted({ ui }: Repository, changeset: Changeset): string {
  return `${changeset.rev}:${changeset.shortId} "${ui.toLocal(firstLine(changeset))}"`;
}

export function reportPlace({ ui, workingCopy }: Repository): void {
  ui.status(`working directory is now at ${ui.label(workingCopy.parent.shortId, "evolve.node")}\n`);
}

/** The line of counts for a checkout that the engine has moved from `origin`. */
export function reportFollowing(repo: Repository, origin: Changeset): void {
  const { parent } = repo.workingCopy;
  if (parent.id === origin.id) return;
  const { modified, added, removed } = parent.changesSince(origin);
  repo.printCounts({
    updated: modified.length + added.length,
    merged: 0,
    removed: removed.length,
    unresolved: 0,
  });
}

export function conflict(): HgError {
  return new HgError("intervention", "unresolved merge conflicts", { hint: "see 'hg help evolve'" });
}
