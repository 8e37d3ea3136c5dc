// Where the conversation stands, and what to do next.
import type { ComponentChildren } from "preact";
import type { Preview, State } from "../src/web/protocol.ts";
import type { Conversation, PageState } from "./conversation.ts";
import type { PlanView } from "./plan-view.ts";
import { counted, listed, sentence, short } from "./words.ts";

interface Report {
  readonly tone: "good" | "warning" | "bad" | "busy";
  readonly headline: string;
  readonly next?: ComponentChildren;
}

export const STATE_LABELS: Readonly<Record<PageState["name"], string>> = {
  opening: "Opening",
  editing: "Editing",
  locked: "Waiting for a lock",
  applying: "Applying",
  terminal: "Waiting for the terminal",
  done: "Done",
  unchanged: "Done",
  stopped: "Stopped",
  failed: "Failed",
  lost: "Disconnected",
  refused: "Not opened",
};

const COMES_BACK = (
  <>
    Your plan and messages are kept: <code>hg histedit --web</code> brings them back.
  </>
);

function reportPreview({ draft }: Conversation, preview: Preview): Report {
  const { conflicts, files, changesets, emptied, differing, changesNothing } = preview;
  if (conflicts.length > 0) {
    const canResolve = files.some(({ row }) => row === conflicts[0].row);
    return {
      tone: "warning",
      headline: `The histedit would stop at a conflict in ${listed(conflicts[0].paths)}.`,
      next: canResolve
        ? "Resolve it on its row now, or in the terminal then."
        : "Change the plan, or resolve it in the terminal then.",
    };
  }
  const stop = draft.rows.find(({ verb }) => verb === "edit");
  const remarks = [
    emptied.length > 0 && `${counted(emptied.length, "row")} would become empty.`,
    stop && `It will stop at ${short(stop.id)} for you to edit.`,
    differing.length > 0
      ? `${counted(differing.length, "file")} will end up different: ${listed(differing)}.`
      : "Your files end up as they are now.",
  ];
  return {
    tone: emptied.length > 0 ? "warning" : "good",
    headline: `No conflicts. This gives ${counted(changesets, "changeset")}.`,
    next: changesNothing ? "So far the plan leaves everything as it is." : remarks.filter(Boolean).join(" "),
  };
}

function reportEditing(page: Conversation): Report {
  const { refusal, preview, saveFailure } = page;
  const [problem] = page.problems.values();
  if (saveFailure)
    return {
      tone: "bad",
      headline: `The plan could not be saved: ${saveFailure.message}.`,
      next: "Keep this page open.",
    };
  if (problem)
    return { tone: "bad", headline: sentence(problem), next: "Put the marked row right to go on." };
  if (refusal) {
    const otherwise = refusal.hasMoved
      ? "Catch up to fit your plan to the changesets that are there now."
      : "Change the plan or put this right in the terminal, and the page checks again.";
    return {
      tone: "bad",
      headline: sentence(refusal.message),
      next: refusal.hint ? sentence(refusal.hint) : otherwise,
    };
  }
  if (page.isChecking || !preview) return { tone: "busy", headline: "Trying the plan…", next: "\u00a0" };
  return reportPreview(page, preview);
}

function reportStop({ reason, unresolved }: State & { name: "stopped" }): Report {
  return {
    tone: "warning",
    headline: `The histedit has stopped: ${reason}.`,
    next: (
      <>
        {unresolved.length > 0 && (
          <p>
            Resolve the conflicts in {listed(unresolved)}, and run <code>hg resolve --mark</code>.
          </p>
        )}
        <p>
          In the terminal, <code>hg histedit --continue</code> goes on with the rest of your plan, and{" "}
          <code>hg histedit --abort</code> returns to where you began.
        </p>
      </>
    ),
  };
}

function reportOf(page: Conversation): Report {
  const { state } = page;
  switch (state.name) {
    case "opening":
      return { tone: "busy", headline: "Opening the plan…" };
    case "editing":
      return reportEditing(page);
    case "locked":
      return {
        tone: "warning",
        headline: "Another command has locked the repository.",
        next: `Your plan ${state.willApply ? "runs" : "is tried"} as soon as that has finished. It may be waiting in an editor.`,
      };
    case "applying":
      return { tone: "busy", headline: "Applying the plan…", next: "Ctrl-C in the terminal stops it." };
    case "terminal":
      return {
        tone: "warning",
        headline:
          state.kind === "question"
            ? "Answer the question in the terminal."
            : "A program is running in the terminal, and may need you there.",
        next: (
          <>
            <pre>{state.text}</pre>To cancel, press Ctrl-C there.
          </>
        ),
      };
    case "done":
      return {
        tone: "good",
        headline: "History has been edited.",
        next: (
          <>
            You can close this page.{" "}
            {state.canUndo && (
              <>
                <code>hg undo</code> takes it back.
              </>
            )}
          </>
        ),
      };
    case "unchanged":
      return {
        tone: "good",
        headline: "Nothing was changed.",
        next: `You can close this page.${state.savedTyping ? " What you typed is saved in .hg/typed-text." : ""}`,
      };
    case "stopped":
      return reportStop(state);
    case "failed":
      return {
        tone: "bad",
        headline: `The histedit has failed: ${state.reason}.`,
        next: <>The terminal has the details. {COMES_BACK}</>,
      };
    case "lost":
      return {
        tone: "bad",
        headline: "The command has ended. The terminal says why.",
        next: page.hasUnsavedWork
          ? "Your last changes did not reach it: copy what you need from this page."
          : COMES_BACK,
      };
    case "refused":
      return {
        tone: "bad",
        headline: "This link does not open the plan.",
        next: (
          <>
            Use the whole link that <code>hg histedit --web</code> printed.
          </>
        ),
      };
  }
}

export function Status({ page, view }: { page: Conversation; view: PlanView }) {
  const { state, refusal, problems, preview, isEditable } = page;
  const { tone, headline, next } = reportOf(page);
  const marked = [...problems.keys()][0] ?? preview?.conflicts[0]?.row ?? preview?.emptied[0];
  const isWaiting = state.name === "editing" || state.name === "locked";
  return (
    <footer data-tone={tone}>
      <div>
        <div id="status" role="status" class={tone}>
          <span class="state">{STATE_LABELS[state.name]}</span> <strong>{headline}</strong>
          <div class="next">{next}</div>
        </div>
        {isWaiting && (
          <div class="tools">
            {marked && (
              <button type="button" class="quiet" onClick={() => view.reveal(marked)}>
                Go to the row
              </button>
            )}
            {refusal?.hasMoved && (
              <button
                type="button"
                class="primary"
                disabled={!isEditable}
                onClick={() => page.send("catch-up")}
              >
                Catch up
              </button>
            )}
            <button type="button" id="cancel" onClick={() => page.send("cancel")}>
              Cancel
            </button>
            <button
              type="button"
              id="apply"
              class="primary"
              disabled={!isEditable || problems.size > 0 || refusal !== undefined}
              onClick={() => page.send("apply")}
            >
              Apply
            </button>
          </div>
        )}
      </div>
    </footer>
  );
}
