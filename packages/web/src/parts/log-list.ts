import type { Changeset } from "@amalgam/repo/history/changeset";
import { layOutWithinHistory } from "../history/lanes.ts";
import type { Window } from "../history/window.ts";
import { type Content, html } from "../markup/html.ts";
import type { RepositoryVisit } from "../request/visit.ts";
import { age, author, counted, labels, restOfMessage, titleLink } from "./changesets.ts";
import { drawGraph } from "./graph.ts";
import { choices, notice } from "./layout.ts";
import { messageBlock } from "./message.ts";

export interface ListOptions {
  /** Only for changesets that follow each other without gaps. */
  readonly graph?: boolean;
  /** What is shown under a changeset's line. */
  details?(changeset: Changeset): Content;
  /** Where its title leads, instead of to the changeset. */
  url?(changeset: Changeset): string;
}

export function logList(
  visit: RepositoryVisit,
  changesets: readonly Changeset[],
  options: ListOptions = {},
): Content {
  if (changesets.length === 0) return notice("There are no changesets here.");
  const drawings = options.graph ? drawGraph(layOutWithinHistory(visit, changesets)) : [];
  const rows = changesets.map((changeset, index) => {
    const details = options.details?.(changeset);
    return html`<li>${drawings[index]}<div class="entry">
<span class="subject">${titleLink(visit, changeset, options.url?.(changeset))}${labels(visit, changeset)}</span>
<span class="facts">${author(visit, changeset)}${age(changeset.date)}<code>${changeset.shortId}</code></span>
${details && html`<div class="details">${details}</div>`}</div></li>`;
  });
  return html`<ol class="log card">${rows}</ol>`;
}

/** The rest of the message, and the first `web.maxfiles` files. */
export function messageAndFiles(visit: RepositoryVisit, changeset: Changeset): Content {
  const { files, shortId } = changeset;
  const shown = files.slice(0, Math.max(0, visit.settings.integer("web", "maxfiles") ?? 0));
  const items = shown.map(
    (path) => html`<li><a href="${visit.links.to("diff", shortId, path)}">${path}</a></li>`,
  );
  const more =
    files.length > shown.length && html`<li>and ${counted(files.length - shown.length, "more file")}</li>`;
  return [
    messageBlock(visit, restOfMessage(visit, changeset)),
    files.length > 0 && html`<ul class="touched">${items}${more}</ul>`,
  ];
}

export function pager(
  { newer, older }: Pick<Window, "newer" | "older">,
  urlOf: (start: Changeset) => string,
): Content {
  const links = choices("More changesets", [
    newer && { title: "← Newer", url: urlOf(newer) },
    older && { title: "Older →", url: urlOf(older) },
  ]);
  return links && html`<div class="pager">${links}</div>`;
}
