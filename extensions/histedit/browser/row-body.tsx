// What an open row shows below its message: its changes, and the means to split them.
import { useState } from "preact/hooks";
import { keyOf, type OriginalMessage } from "../src/web/rows.ts";
import { changesIn, Diff, narrowed } from "./diff.tsx";
import { rejoined, split } from "./edits.ts";
import type { RowProps } from "./plan-view.ts";
import { counted, sentence } from "./words.ts";

export function RowBody({ page, view, row, index }: RowProps) {
  /** Set while the row is being split. */
  const [chosen, setChosen] = useState<ReadonlySet<number>>();
  const loaded = page.changes.get(row.id);
  const files = loaded?.files && narrowed(loaded.files, row.part);
  const changes = changesIn(files ?? []);
  const tool = (label: string, isPossible: boolean, onClick: () => void, title?: string) => (
    <button type="button" disabled={!isPossible || !page.isEditable} onClick={onClick} title={title}>
      {label}
    </button>
  );

  function choose(some: readonly number[], isChosen: boolean): void {
    setChosen(
      (before) =>
        new Set(changes.filter((change) => (some.includes(change) ? isChosen : before?.has(change)))),
    );
  }

  function finishSplit(ticked: ReadonlySet<number>): void {
    const draft = split(page.draft, index, changes, ticked);
    setChosen(undefined);
    view.open.add(keyOf(draft.rows[index])).delete(keyOf(draft.rows[index + 1]));
    page.edit(draft);
    view.focus(index, "textarea");
  }

  function rejoin(original: OriginalMessage): void {
    view.open.add(row.id);
    page.edit(rejoined(page.draft, index, original));
    view.focus(page.draft.rows.findIndex(({ id }) => id === row.id));
  }

  const splitTitle = files && changes.length < 2 ? "It has only one change" : undefined;
  return (
    <>
      <div class={`tools ${chosen ? "splitting" : ""}`}>
        {tool(
          chosen ? "Keep it whole" : "Split…",
          changes.length > 1,
          () => setChosen(chosen ? undefined : new Set()),
          splitTitle,
        )}
        {chosen ? (
          <>
            <span class="advice">Tick the changes that go into a new changeset before this one.</span>
            <button
              type="button"
              class="primary"
              disabled={chosen.size === 0 || chosen.size === changes.length || !page.isEditable}
              onClick={() => finishSplit(chosen)}
            >
              {chosen.size === changes.length
                ? "Leave one unticked"
                : `Split off ${counted(chosen.size, "change")}`}
            </button>
          </>
        ) : (
          <>
            {row.part && tool("Rejoin the pieces", true, () => rejoin(page.originalMessage))}
            {tool("Move up", index > 0, () => view.move(index, index - 1))}
            {tool("Move down", index < page.draft.rows.length - 1, () => view.move(index, index + 1))}
          </>
        )}
      </div>
      {files && <Diff files={files} choice={chosen && { chosen, choose }} />}
      {loaded?.refusal && <p class="bad">{sentence(loaded.refusal.message)}</p>}
      {!files && !loaded?.refusal && <p class="faint">Reading the changes…</p>}
    </>
  );
}
