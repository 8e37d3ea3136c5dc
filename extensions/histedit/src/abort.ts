import { findChangesets, type Invocation, type Repository } from "amalgam-hg";
import { saveMessages } from "./messages.ts";
import { outcomeOf } from "./outcome.ts";
import { DamagedState, type HisteditState, readState, STATE_FILE } from "./state.ts";

function undoWork(repo: Repository, state: HisteditState): void {
  const { created, temporary } = outcomeOf(repo, state.replacements);
  if (!repo.find(state.originalHead) && state.backup) {
    repo.restoreBackup(state.backup, "histedit.abort");
    repo.metadata.remove(state.backup);
  }
  // A user who has gone elsewhere in the meantime keeps their checkout and its changes.
  const { parent } = repo.workingCopy;
  const made = findChangesets(repo, [...created, ...temporary]);
  if (parent.id === state.parent || made.some((changeset) => changeset.isAncestorOf(parent))) {
    const originalHead = repo.find(state.originalHead) ?? repo.changeset(state.originalHead);
    repo.workingCopy.update(originalHead, { clean: true, report: true });
  }
  repo.strip(findChangesets(repo, created));
  repo.strip(findChangesets(repo, temporary));
}

export function abortHistedit({ repo, ui }: Invocation): void {
  try {
    undoWork(repo, readState(repo));
  } catch (error) {
    if (!repo.metadata.exists(STATE_FILE)) throw error;
    if (error instanceof DamagedState) {
      ui.warn("histedit aborted (no revision is removed, only broken state is cleared)\n");
      return;
    }
    ui.warn(
      "warning: encountered an exception during histedit --abort; " +
        "the repository may not have been completely cleaned up\n",
    );
    throw error;
  } finally {
    repo.metadata.remove(STATE_FILE);
    saveMessages(repo, []);
  }
}
