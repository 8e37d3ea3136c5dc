// Goes on with a transplant that stopped, or gives it up.
import { type Changeset, HgError, type Invocation } from "amalgam-hg";
import { commitTransplant, type Settings } from "./apply.ts";
import {
  checksumOf,
  clearInterruption,
  type Journal,
  readJournal,
  readNotes,
  readSeries,
} from "./journal.ts";
import { sourceOf } from "./origin.ts";
import { resumeSeries } from "./series.ts";

function findRemaining({ repo }: Invocation, { source }: Settings, id: string): Changeset {
  const changeset = (source?.repo ?? repo).find(id);
  if (changeset) return changeset;
  throw new HgError("abort", `cannot find ${id.slice(0, 12)}, which is still to be transplanted`, {
    hint: "use --source to say where it is",
  });
}

/** Whether the process died between committing the journal's changeset and recording that. */
function isJustCommitted({ repo }: Invocation, journal: Journal): boolean {
  const { parent } = repo.workingCopy;
  return sourceOf(parent) === journal.id && (parent.parents[0] ?? repo.nullChangeset).id === journal.parent;
}

export async function continueTransplant(invocation: Invocation, settings: Settings): Promise<void> {
  const { repo, ui } = invocation;
  const journal = readJournal(invocation);
  const { ids, merges } = readSeries(repo);
  // Before anything is committed, so that the series is still whole if one of them cannot be found.
  const changesets = ids.map((id) => findRemaining(invocation, settings, id));
  const isCommitted = isJustCommitted(invocation, journal);
  if (!isCommitted && repo.workingCopy.parent.id !== journal.parent) {
    throw new HgError("abort", `working directory not at transplant parent ${journal.parent}`);
  }
  const isFinished = isCommitted || readNotes(repo).isFinished;
  if (isFinished)
    repo.workingCopy.requireClean({
      hint: "the transplant stopped between two changesets, so these changes are no part of it",
    });
  await resumeSeries(invocation, { changesets, merges: new Set(merges) }, settings, () => {
    if (isCommitted && !journal.isMerge) settings.transplants.add(journal.id, repo.workingCopy.parent.id);
    if (isFinished) return journal;
    const created = commitTransplant(repo, journal, settings);
    const name = journal.id.slice(0, 12);
    ui.status(
      created ? `${name} transplanted as ${created.shortId}\n` : `${name} skipped due to empty diff\n`,
    );
    return journal;
  });
}

export function stopTransplant({ repo, ui }: Invocation): void {
  const { workingCopy } = repo;
  const { added } = readNotes(repo);
  // A file that the user has changed since is their work, and stays.
  workingCopy.remove(workingCopy.status().added.filter((path) => added[path] === checksumOf(repo, path)));
  workingCopy.update(workingCopy.parent, { clean: true });
  clearInterruption(repo);
  ui.status(
    `stopped the interrupted transplant\nworking directory is now at ${workingCopy.parent.shortId}\n`,
  );
}
