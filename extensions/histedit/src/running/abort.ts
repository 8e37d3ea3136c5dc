import { findChangesets, type Invocation, type Repository, type Rewrite } from "amalgam-hg";
import { DamagedState, formatState, type HisteditState, readState, STATE_FILE } from "../plan/state.ts";
import { saveMessages } from "./messages.ts";
import { outcomeOf } from "./outcome.ts";

function undoWork(repo: Repository, rewrite: Rewrite, state: HisteditState): void {
  const { created, temporary } = outcomeOf(repo, state.replacements);
  if (!repo.find(state.originalHead) && state.backup) {
    repo.restoreBackup(state.backup, "histedit.abort");
    repo.metadata.remove(state.backup);
  }
  // A user who has gone elsewhere in the meantime keeps their checkout and its changes.
  const { parent } = repo.workingCopy;
  const made = findChangesets(repo, [...created, ...temporary]);
  // Mercurial can fail halfway through its first checkout.
  const isHalfLeft = parent.id === state.originalHead && repo.metadata.exists("updatestate");
  if (isHalfLeft || parent.id === state.parent || made.some((changeset) => changeset.isAncestorOf(parent))) {
    const originalHead = repo.find(state.originalHead) ?? repo.changeset(state.originalHead);
    rewrite.discard(originalHead, { report: true });
  }
  for (const ids of [created, temporary])
    repo.strip(findChangesets(repo, ids).filter((changeset) => !rewrite.existedBefore(changeset)));
}

/** Whether a second try could get further: not if the changesets to return to are nowhere to be found. */
function canBeRepeated(repo: Repository, { originalHead, backup }: HisteditState): boolean {
  return repo.find(originalHead) !== undefined || (backup !== undefined && repo.metadata.exists(backup));
}

function readStateIfSound(repo: Repository): HisteditState | undefined {
  try {
    return readState(repo);
  } catch (error) {
    if (error instanceof DamagedState) return undefined;
    throw error;
  }
}

/** The state stays until all is undone, so that an abort which fails can be run again. */
export function abortHistedit({ repo, ui }: Invocation): void {
  const state = readStateIfSound(repo);
  const contents = () => (state ? formatState(state) : "");
  const clearAfter = (work: (rewrite: Rewrite) => void) => {
    repo.rewrite({ operation: "histedit", state: { file: STATE_FILE, contents } }, work);
    saveMessages(repo, []);
  };
  if (!state) {
    clearAfter(() => ui.warn("histedit aborted (no revision is removed, only broken state is cleared)\n"));
    return;
  }
  try {
    clearAfter((rewrite) => undoWork(repo, rewrite, state));
  } catch (error) {
    ui.warn(
      "warning: encountered an exception during histedit --abort; " +
        "the repository may not have been completely cleaned up\n",
    );
    if (!canBeRepeated(repo, state)) clearAfter(() => {});
    throw error;
  }
}
