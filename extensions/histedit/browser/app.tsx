import type { Summary } from "../src/web/protocol.ts";
import { groupsOf, keyOf, messageOf } from "../src/web/rows.ts";
import type { Conversation } from "./conversation.ts";
import type { PlanView } from "./plan-view.ts";
import { Row } from "./row.tsx";
import { Status } from "./status.tsx";
import { counted, short } from "./words.ts";

interface Props {
  readonly page: Conversation;
  readonly view: PlanView;
}

function Help({ page }: Props) {
  return (
    <div class="help">
      <p>Oldest first. Drag a row to move it, and open it to reword or split it.</p>
      <p class="keys">
        <span>
          <kbd>↑</kbd> <kbd>↓</kbd> choose
        </span>
        <span>
          with <kbd>Shift</kbd> move
        </span>
        <span>
          <kbd>Enter</kbd> open
        </span>
        {page.stack.verbs.map(({ name, help }) => (
          <span key={name} title={help}>
            <kbd>{name[0]}</kbd> {name}
          </span>
        ))}
      </p>
    </div>
  );
}

function EarlierDraft({ page }: Props) {
  const { wasRestored, lostRows = 0 } = page.notice;
  if (!wasRestored && lostRows === 0) return null;
  return (
    <div class="notice tools">
      <span class="advice">
        {wasRestored && "This is the plan that you left last time. "}
        {lostRows > 0 &&
          `You had reworded ${counted(lostRows, "changeset")} that the stack no longer has. What you typed is saved in .hg/typed-text.`}
      </span>
      {wasRestored && (
        <button type="button" onClick={() => page.send("restart")}>
          Start afresh
        </button>
      )}
      <button type="button" onClick={() => page.dismissNotice()}>
        {wasRestored ? "Keep it" : "Dismiss"}
      </button>
    </div>
  );
}

function Plan({ page, view }: Props) {
  const { problems, draft } = page;
  const messages = new Map(
    groupsOf(draft.rows).map((group) => [group.leader, messageOf(group, page.originalMessage)]),
  );
  const current = draft.rows.find((row) => keyOf(row) === view.current) ?? draft.rows[0];
  return (
    <ol class="plan" aria-label="The plan">
      {draft.rows.map((row, index) => (
        <Row
          key={keyOf(row)}
          {...{ page, view, row, index }}
          message={messages.get(row)}
          problem={problems.get(keyOf(row))}
          isCurrent={row === current}
        />
      ))}
    </ol>
  );
}

function Result({ changesets }: { changesets: readonly Summary[] }) {
  return (
    <ol class="made" aria-label="The changesets now">
      {changesets.map(({ id, subject }) => (
        <li key={id}>
          <span>{subject}</span> <code>{short(id)}</code>
        </li>
      ))}
    </ol>
  );
}

export function App(props: Props) {
  const { page, view } = props;
  const { state, stack } = page;
  const isOver = page.hasEnded || state.name === "lost" || state.name === "refused";
  return (
    <div class="page" data-over={isOver}>
      <header>
        <h1>Edit history</h1>
        <p id="root">{stack.root}</p>
      </header>
      <main>
        {!isOver && stack.rows.length > 0 && <Help {...props} />}
        {page.isEditable && <EarlierDraft {...props} />}
        {stack.base && (
          <p class="base">
            <span>On top of “{stack.base.subject}”</span> <code>{short(stack.base.id)}</code>
          </p>
        )}
        {state.name === "done" ? <Result changesets={state.changesets} /> : <Plan {...props} />}
        <p class="unseen" aria-live="polite">
          {view.announcement}
        </p>
      </main>
      <Status page={page} view={view} />
    </div>
  );
}
