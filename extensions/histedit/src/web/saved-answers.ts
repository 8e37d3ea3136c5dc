// While a histedit from the page is stopped, its draft still has the answers to the conflicts of the later steps.
import type { Invocation } from "amalgam-hg";
import { STATE_FILE } from "../plan/state.ts";
import { answerConflict } from "./answers.ts";
import { readDraft, writeDraft } from "./draft.ts";

/** For every histedit in the terminal. One that begins there has nothing to do with the draft. */
export function useSavedAnswers(invocation: Invocation): void {
  const { metadata, hooks } = invocation.repo;
  const draft = readDraft(invocation);
  if (draft?.stage !== "running") return;
  if (!metadata.exists(STATE_FILE)) writeDraft(invocation, draft, "ended");
  else hooks.fileConflict.tap("histedit", (conflict) => void answerConflict(conflict, draft.answers));
}
