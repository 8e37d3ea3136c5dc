import { shortId } from "@amalgam/base/node-id";
import { firstLine } from "@amalgam/base/strings";
import type { Ui } from "@amalgam/base/ui";
import type { Revision } from "./revision.ts";

/** `REV:HASH BOOKMARKS TAGS "FIRST LINE"`. Rewriting prints this for each changeset, so it uses no template. */
export function summaryLineOf(revision: Revision, ui: Ui): string {
  const part = (kind: string, stored: string) =>
    ui.label(ui.encoding.toLocal(stored), `oneline-summary.${kind}`);
  return [
    part("changeset", `${revision.rev}:${shortId(revision.id)}`),
    ...(revision.isStored ? revision.bookmarks : []).map((name) => part("bookmarks", name)),
    ...revision.tags.map((name) => part("tags", name)),
    `"${part("desc", firstLine(revision.message))}"`,
  ].join(" ");
}
