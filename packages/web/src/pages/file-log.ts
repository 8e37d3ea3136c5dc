// The changesets that made the versions of a file, or that changed some of its lines.
import { isHgError } from "@amalgam/base/errors";
import { HttpRefusal } from "@amalgam/exchange/server/access";
import {
  type LineRange,
  lineAncestors,
  lineDescendants,
  lineRange,
  withinLineRanges,
} from "@amalgam/repo/file-history/lines";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { shownDiffs } from "../history/diffs.ts";
import { FileVersions, fileParents, versionIn } from "../history/file-versions.ts";
import type { Window } from "../history/window.ts";
import { INLINE_DIFFS, MILLISECONDS } from "../limits/limits.ts";
import { changesetData, rawChangesets, rawList } from "../markup/formats.ts";
import { type Content, html } from "../markup/html.ts";
import { DiffPainter } from "../parts/diff.ts";
import { changesetEntry } from "../parts/feeds.ts";
import { fileHeading } from "../parts/file-heading.ts";
import { choices } from "../parts/layout.ts";
import { logList, pager } from "../parts/log-list.ts";
import type { Page, Views } from "../request/views.ts";
import { notInManifest, type RepositoryVisit } from "../request/visit.ts";

interface History extends Window {
  /** By changeset, where lines are followed: their place then, and the file's name. */
  readonly places?: ReadonlyMap<Changeset, { readonly path: string; readonly range: LineRange }>;
}

function wholeFileHistory(visit: RepositoryVisit, start: Changeset, count: number): History {
  const versions = new FileVersions(visit, visit.path);
  const { filelog, path } = versions;
  // A file that is gone has its history up to then.
  let top = start.has(path) ? versionIn(start, path).fileRev : filelog.length - 1;
  if (!start.has(path)) while (top >= 0 && filelog.linkRev(top) > start.rev) top--;
  const changesets = versions.walk(top, -1, count + 1);
  if (changesets.length === 0) throw notInManifest(start, path);
  const [older] = changesets.splice(count);
  return { changesets, older, newer: versions.walk(top + 1, 1, count).at(-1) };
}

function lineHistory(visit: RepositoryVisit, start: Changeset, lines: string, count: number): History {
  const [, first, last] = /^(\d+):(\d+)$/.exec(lines) ?? [];
  if (!first) throw new HttpRefusal(400, "invalid linerange parameter");
  const follow = visit.address.query.descend === undefined ? lineAncestors : lineDescendants;
  const places = new Map<Changeset, { path: string; range: LineRange }>();
  try {
    for (const { file, range } of follow(
      versionIn(start, visit.path),
      lineRange(Number(first), Number(last)),
    )) {
      if (visit.isServed(file.rev)) places.set(visit.repo.changeset(file.rev), { path: file.path, range });
      if (places.size === count) break;
    }
  } catch (error) {
    throw isHgError(error) && (error.kind === "parse" || error.kind === "input")
      ? new HttpRefusal(400, error.message)
      : error;
  }
  return { changesets: [...places.keys()], places };
}

function pathIn(visit: RepositoryVisit, { places }: History, changeset: Changeset): string {
  return places?.get(changeset)?.path ?? visit.path;
}

/** Says where a copy came from and, with `patch`, what changed, for as long as that is quick. */
function detailsFor(visit: RepositoryVisit, history: History): (changeset: Changeset) => Content {
  const painter = new DiffPainter(visit);
  const deadline = Date.now() + MILLISECONDS.diff;
  const budget = { ...INLINE_DIFFS, lines: Math.ceil(INLINE_DIFFS.lines / 10) };
  return (changeset) => {
    const path = pathIn(visit, history, changeset);
    const source = changeset.copySource(path);
    const sourceLink =
      source && html`<a href="${visit.links.to("log", changeset.shortId, source)}"><bdi>${source}</bdi></a>`;
    const origin =
      sourceLink &&
      html`<p class="quiet">${changeset.has(source) ? "Copied" : "Renamed"} from ${sourceLink}</p>`;
    if (visit.address.query.patch === undefined || Date.now() > deadline) return origin;
    const [diff] = shownDiffs(visit, { base: changeset.parent1, changeset }, [path], budget).diffs;
    const range = history.places?.get(changeset)?.range;
    return [
      origin,
      diff && html`<div class="card">${painter.paint(range ? withinLineRanges(diff, [range]) : diff)}</div>`,
    ];
  };
}

function historyPage(visit: RepositoryVisit, start: Changeset, history: History): Page {
  const { path, links, symbol } = visit;
  const { revcount, patch, linerange, descend } = visit.address.query;
  const kept = { revcount, patch, linerange, descend };
  const forms = choices("Amount of detail", [
    {
      title: "Compact",
      url: links.to("log", symbol, path, { ...kept, patch: undefined }),
      isCurrent: patch === undefined,
    },
    {
      title: "With diffs",
      url: links.to("log", symbol, path, { ...kept, patch: 1 }),
      isCurrent: patch !== undefined,
    },
  ]);
  const url = (changeset: Changeset) =>
    links.to("diff", changeset.shortId, pathIn(visit, history, changeset));
  const body = [
    fileHeading(visit, start, "log"),
    html`<div class="heading"><h2>History${linerange && ` of lines ${linerange.replace(":", " to ")}`}</h2>${forms}</div>`,
    logList(visit, history.changesets, { details: detailsFor(visit, history), url }),
    pager(history, ({ shortId }) => links.to("log", shortId, path, kept)),
  ];
  return { title: `History of ${path}`, section: "files", feed: links.to("atom-log", "tip", path), body };
}

export function fileLogViews(visit: RepositoryVisit): Views {
  const { path, links, symbol } = visit;
  const start = visit.changeset();
  const read = () => {
    const [lines, count] = [visit.address.query.linerange, visit.count("maxshortchanges")];
    return lines === undefined
      ? wholeFileHistory(visit, start, count)
      : lineHistory(visit, start, lines, count);
  };
  return {
    html: () => historyPage(visit, start, read()),
    json() {
      const history = read();
      const dataOf = (changeset: Changeset) =>
        changesetData(changeset, fileParents(visit, changeset, pathIn(visit, history, changeset)));
      return { entries: history.changesets.map(dataOf) };
    },
    raw: () => rawList(["HG changelog", `Node ID ${start.id}`], rawChangesets(visit.repo, read().changesets)),
    feed: () => ({
      title: `history of ${path}`,
      link: links.to("log", symbol, path),
      entries: read().changesets.map((changeset) => changesetEntry(visit, changeset)),
    }),
  };
}
