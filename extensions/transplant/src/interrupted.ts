// Goes on with a transplant whose patch failed, or gives it up.
import { type Changeset, HgError, type Invocation } from "amalgam-hg";
import { applySeries, commitTransplant, type Settings } from "./apply.ts";
import { checksumOf, clearInterruption, readJournal, readNotes, readSeries } from "./journal.ts";

function findRemaining({ repo }: Invocation, { source }: Settings, id: string): Changeset {
  const changeset = (source?.repo ?? repo).find(id);
  if (changeset) return changeset;
  throw new HgError("abort", `cannot find ${id.slice(0, 12)}, which is still to be transplanted`, {
    hint: "use --source to say where it is",
  });
}

export async function continueTransplant(invocation: Invocation, settings: Settings): Promise<void> {
  const { repo, ui } = invocation;
  const journal = readJournal(invocation);
  const { ids, merges } = readSeries(repo);
  // Before anything is committed, so that the series is still whole if one of them cannot be found.
  const changesets = ids.map((id) => findRemaining(invocation, settings, id));
  if (repo.workingCopy.parent.id !== journal.parent) {
    throw new HgError("abort", `working directory not at transplant parent ${journal.parent}`);
  }
  const created = commitTransplant(repo, journal, settings);
  settings.transplants.save();
  clearInterruption(repo);
  const name = journal.id.slice(0, 12);
  ui.status(created ? `${name} transplanted as ${created.shortId}\n` : `${name} skipped due to empty diff\n`);
  if (changesets.length > 0) await applySeries(invocation, { changesets, merges: new Set(merges) }, settings);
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
