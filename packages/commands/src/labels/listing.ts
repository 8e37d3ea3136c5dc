// What the commands that list names share.
import { columnWidth } from "@amalgam/base/columns";
import { type NodeId, shortId } from "@amalgam/base/node-id";
import type { Ui } from "@amalgam/base/ui";

/** The spaces that bring local text to a width. */
export function paddingAfter(ui: Ui, text: string, width: number): string {
  return " ".repeat(Math.max(0, width - columnWidth(text, ui.encoding)));
}

/** A hash as plain output shows it: in full only when debugging. */
export function shownId(ui: Ui, id: NodeId): string {
  return ui.debugging ? id : shortId(id);
}
