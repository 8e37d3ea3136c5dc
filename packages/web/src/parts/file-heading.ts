// The top of the pages about one file or folder.
import type { Changeset } from "@amalgam/repo/history/changeset";
import { type Content, type Html, html, joined } from "../markup/html.ts";
import type { RepositoryVisit } from "../request/visit.ts";
import { age, author, hashLink, labels, titleLink } from "./changesets.ts";
import { choices, heading } from "./layout.ts";

const FILE_PAGES = [
  ["file", "File"],
  ["annotate", "Annotate"],
  ["log", "History"],
  ["diff", "Diff"],
  ["comparison", "Compare"],
  ["raw-file", "Raw"],
] as const;

export type FilePage = (typeof FILE_PAGES)[number][0];

export function pathTrail({ links, name }: RepositoryVisit, symbol: string, path: string): Html {
  const segments = path.split("/").filter(Boolean);
  const steps = [name, ...segments].map((segment, depth) =>
    depth === segments.length
      ? html`<bdi>${segment}</bdi>`
      : html`<a href="${links.to("file", symbol, segments.slice(0, depth).join("/"))}"><bdi>${segment}</bdi></a>`,
  );
  return html`<span class="path">${joined(steps, html`<span class="slash">/</span><wbr>`)}</span>`;
}

/** One line that says which changeset a page is about. */
export function changesetBar(visit: RepositoryVisit, changeset: Changeset, extra?: Content): Content {
  if (changeset.isNull) return undefined;
  return html`<div class="entry strip"><span class="subject">${titleLink(visit, changeset)}${labels(visit, changeset)}</span>
<span class="facts">${extra}${author(visit, changeset)}${age(changeset.date)}${hashLink(visit, changeset)}</span></div>`;
}

export function fileHeading(visit: RepositoryVisit, changeset: Changeset, current: FilePage): Html {
  const { path, links } = visit;
  const symbol = visit.symbol.includes(":") ? changeset.shortId : visit.symbol;
  const needsFile = (command: FilePage) =>
    command === "file" || command === "annotate" || command === "raw-file";
  const pages = FILE_PAGES.filter(([command]) => changeset.has(path) || !needsFile(command)).map(
    ([command, title]) => ({
      title,
      url: links.to(command, symbol, path),
      isCurrent: command === current,
    }),
  );
  return heading(pathTrail(visit, symbol, path), choices("Views of this file", pages));
}
