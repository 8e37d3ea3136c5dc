// The top of the pages about one file or folder.
import type { Changeset } from "@amalgam/repo/history/changeset";
import { baseParameter, historyStart } from "../history/diffs.ts";
import { FileVersions } from "../history/file-versions.ts";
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

/** The folders of a removed file may be gone too, and then have no link. */
export function pathTrail(
  { links, name }: RepositoryVisit,
  changeset: Changeset,
  symbol: string,
  path: string,
): Html {
  const segments = path.split("/").filter(Boolean);
  const steps = [name, ...segments].map((segment, depth) => {
    const folder = segments.slice(0, depth).join("/");
    return depth < segments.length && (depth === 0 || changeset.manifest.hasDirectory(folder))
      ? html`<a href="${links.to("file", symbol, folder)}"><bdi>${segment}</bdi></a>`
      : html`<bdi>${segment}</bdi>`;
  });
  return html`<span class="path">${joined(steps, html`<span class="slash">/</span><wbr>`)}</span>`;
}

/** One line that says which changeset a page is about. */
export function changesetBar(visit: RepositoryVisit, changeset: Changeset, extra?: Content): Content {
  if (changeset.isNull) return undefined;
  return html`<div class="entry strip"><span class="subject">${titleLink(visit, changeset)}${labels(visit, changeset)}</span>
<span class="facts">${extra}${author(visit, changeset)}${age(changeset.date)}${hashLink(visit, changeset)}</span></div>`;
}

/** Offers only the views that there are of the file in this changeset. */
export function fileHeading(
  visit: RepositoryVisit,
  changeset: Changeset,
  current: FilePage,
  base = changeset.parent1,
): Html {
  const { path, links } = visit;
  const symbol = visit.symbol.includes(":") ? changeset.shortId : visit.symbol;
  const isPresent = changeset.has(path);
  const urlOf = (command: FilePage) => {
    if (command === "log") {
      const start = historyStart({ base, changeset }, path);
      const isKnown = isPresent || new FileVersions(visit, path).upTo(start, 1).length > 0;
      return isKnown && links.to(command, start === changeset ? symbol : start.shortId, path);
    }
    if (command !== "diff" && command !== "comparison") return isPresent && links.to(command, symbol, path);
    const hasDiff = isPresent || base.has(path) || command === current;
    return hasDiff && links.to(command, symbol, path, { base: baseParameter({ base, changeset }) });
  };
  const pages = FILE_PAGES.map(([command, title]) => {
    const url = urlOf(command);
    return url !== false && { title, url, isCurrent: command === current };
  });
  return heading(pathTrail(visit, changeset, symbol, path), choices("Views of this file", pages));
}
