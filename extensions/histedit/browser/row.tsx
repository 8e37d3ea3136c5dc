import { useEffect } from "preact/hooks";
import { isReworded, keyOf } from "../src/web/rows.ts";
import { Conflicts } from "./conflicts.tsx";
import { narrowed } from "./diff.tsx";
import { dragRow } from "./drag.ts";
import { withMessage, withVerb } from "./edits.ts";
import type { RowProps } from "./plan-view.ts";
import { RowBody } from "./row-body.tsx";
import { listed, sentence, short } from "./words.ts";

const FATES: Readonly<Record<string, string>> = {
  fold: "This message is added to that of the changeset above, where you can edit both.",
  roll: "This message is left out. The changeset above keeps its own.",
  drop: "This changeset is removed, with its changes.",
};

function onKey({ page, view, row, index }: RowProps, event: KeyboardEvent): void {
  if (event.key === "Escape") view.focus(index);
  const isOnRow = event.target === event.currentTarget || (event.target as Element).tagName === "SUMMARY";
  if (!isOnRow || event.ctrlKey || event.metaKey) return;
  const last = page.draft.rows.length - 1;
  const place = { ArrowUp: index - 1, ArrowDown: index + 1, Home: 0, End: last }[event.key];
  const verb = event.altKey ? undefined : page.stack.verbs.find(({ name }) => name[0] === event.key);
  if (place !== undefined && (event.altKey || event.shiftKey)) view.move(index, place);
  else if (place !== undefined) view.focus(place);
  else if (event.key === "Enter") view.toggle(view.open, row);
  else if (verb) {
    view.announcement = verb.name;
    page.edit(withVerb(page.draft, index, verb.name));
  } else return;
  event.preventDefault();
}

/** What the preview says of the row. */
function Notes({ page, view, row, problem }: RowProps & { problem: string | undefined }) {
  const key = keyOf(row);
  const { conflicts = [], emptied = [], files = [] } = page.preview ?? {};
  const at = conflicts.findIndex((conflict) => conflict.row === key);
  const own = files.filter((file) => file.row === key);
  const isResolving = view.resolving.has(key) && own.length > 0;
  const text =
    at < 0
      ? own.length > 0 && `Resolved in ${listed(own.map(({ path }) => path))}`
      : `${at === 0 ? "Would" : "May also"} conflict in ${listed(conflicts[at].paths)}`;
  return (
    <>
      {problem && <p class="note bad">{sentence(problem)}</p>}
      {text && (
        <p class={`note ${at < 0 ? "good" : "conflict warning"}`}>
          <span>{text}</span>
          {own.length > 0 && (
            <button
              type="button"
              aria-expanded={isResolving}
              onClick={() => view.toggle(view.resolving, row)}
            >
              {isResolving ? "Hide" : at < 0 ? "Review" : "Resolve"}
            </button>
          )}
        </p>
      )}
      {emptied.includes(key) && (
        <p class="note warning">Becomes empty, and is left out: nothing remains for it to change here.</p>
      )}
      {isResolving && <Conflicts page={page} files={own} />}
    </>
  );
}

function Heading({ page, row, message }: RowProps & { message: string }) {
  const { files = [], fileCount = 0, names = [], topic, instabilities = [] } = page.describe(row.id) ?? {};
  const pieces = row.part ? page.draft.rows.filter(({ id }) => id === row.id) : [];
  const ownFiles =
    row.part && narrowed(page.changes.get(row.id)?.files ?? [], row.part).map(({ path }) => path);
  return (
    <>
      <span class="subject">
        <span class="summary">{message.trim().split("\n")[0] || "(no message)"}</span>
        {row.part && <span class="tag accent">{`piece ${pieces.indexOf(row) + 1} of ${pieces.length}`}</span>}
        {isReworded(row, page.originalMessage) && <span class="tag accent">reworded</span>}
        {topic && (
          <span class="tag" title="topic">
            {topic}
          </span>
        )}
        {instabilities.map((name) => (
          <span class="tag unstable" key={name}>
            {name}
          </span>
        ))}
        {names.map((name) => (
          <span class="tag" key={name}>
            {name}
          </span>
        ))}
      </span>
      <span class="files">{ownFiles ? listed(ownFiles) : listed(files, fileCount)}</span>
      <code>{short(row.id)}</code>
    </>
  );
}

/** @param message For a row that makes a changeset, that changeset's. */
export function Row(
  props: RowProps & { message: string | undefined; problem: string | undefined; isCurrent: boolean },
) {
  const { page, view, row, index, isCurrent } = props;
  const key = keyOf(row);
  const isOpen = view.open.has(key);
  const message = props.message ?? row.edited ?? page.originalMessage(row.id);
  const tabIndex = isCurrent || isOpen ? 0 : -1;
  const needsChanges = isOpen || row.part !== undefined;
  useEffect(() => void (needsChanges && page.loadChanges(row.id)), [needsChanges, isOpen]);

  function startDrag(event: PointerEvent): void {
    const item = (event.currentTarget as Element).closest("li");
    if (!item || event.button !== 0 || !page.isEditable) return;
    event.preventDefault();
    item.focus({ preventScroll: true });
    dragRow(event, item, (from, to) => view.move(from, to));
  }

  function becomeCurrent(): void {
    if (view.current === key) return;
    view.current = key;
    // The focus can arrive while the page is being drawn.
    queueMicrotask(view.show);
  }

  return (
    <li
      data-verb={row.verb}
      data-empty={page.preview?.emptied.includes(key)}
      tabIndex={isCurrent ? 0 : -1}
      onKeyDown={(event) => onKey(props, event)}
      onFocusIn={becomeCurrent}
    >
      <span class="handle" aria-hidden="true" title="Drag to move" onPointerDown={startDrag} />
      <select
        aria-label={`Verb for ${short(row.id)}`}
        tabIndex={tabIndex}
        disabled={!page.isEditable}
        value={row.verb}
        onChange={({ currentTarget }) => page.edit(withVerb(page.draft, index, currentTarget.value))}
      >
        {page.stack.verbs.map(({ name, help }) => (
          <option key={name} value={name} title={help}>
            {name}
          </option>
        ))}
      </select>
      <details
        open={isOpen}
        onToggle={({ currentTarget }) => view.toggle(view.open, row, currentTarget.open)}
      >
        <summary tabIndex={tabIndex}>
          <Heading {...props} message={message} />
        </summary>
        <div class="body">
          <p class="faint">
            {page.describe(row.id)?.user}
            {FATES[row.verb] && ` · ${FATES[row.verb]}`}
          </p>
          <textarea
            aria-label={`Message of ${short(row.id)}`}
            rows={Math.min(Math.max(message.split("\n").length + 1, 3), 16)}
            readOnly={props.message === undefined || !page.isEditable}
            value={message}
            onInput={({ currentTarget }) => page.edit(withMessage(page.draft, index, currentTarget.value))}
          />
          {isOpen && <RowBody {...props} />}
        </div>
      </details>
      <Notes {...props} />
    </li>
  );
}
