// How the plan is being looked at: which rows are open, and where the keyboard is.
import type { PlanRow } from "../src/web/protocol.ts";
import { keyOf } from "../src/web/rows.ts";
import type { Conversation } from "./conversation.ts";
import { moved } from "./edits.ts";

export interface RowProps {
  readonly page: Conversation;
  readonly view: PlanView;
  readonly row: PlanRow;
  readonly index: number;
}

export class PlanView {
  /** The keys of the rows that show their message and changes, and of those that show their conflicts. */
  readonly open = new Set<string>();
  readonly resolving = new Set<string>();
  /** The one row that Tab stops at. */
  current = "";
  /** For a screen reader. */
  announcement = "";

  constructor(
    private readonly page: Conversation,
    /** Draws the page before it returns. */
    readonly show: () => void,
  ) {}

  /** Brings a row into view, with the focus on it or on something in it. */
  focus(index: number, selector?: string): void {
    const item = document.querySelectorAll<HTMLElement>(".plan > li")[index];
    const target = (selector && item?.querySelector<HTMLElement>(selector)) || item;
    target?.focus({ preventScroll: true });
    if (target instanceof HTMLTextAreaElement) target.select();
    item?.querySelector("summary")?.scrollIntoView({ block: "nearest" });
  }

  /** Goes to a row that needs the user, and shows its conflicts if it has any. */
  reveal(key: string): void {
    const index = this.page.draft.rows.findIndex((row) => keyOf(row) === key);
    this.resolving.add(key);
    this.show();
    document.querySelectorAll(".plan > li")[index]?.scrollIntoView({ block: "nearest" });
    this.focus(index);
  }

  move(from: number, to: number): void {
    const { draft, isEditable } = this.page;
    if (!isEditable || !draft.rows[to]) return;
    this.announcement = `Moved to place ${to + 1} of ${draft.rows.length}`;
    this.page.edit(moved(draft, from, to));
    this.focus(to);
  }

  toggle(shown: Set<string>, row: PlanRow, isShown = !shown.has(keyOf(row))): void {
    if (isShown === shown.has(keyOf(row))) return;
    if (isShown) shown.add(keyOf(row));
    else shown.delete(keyOf(row));
    this.show();
  }
}
