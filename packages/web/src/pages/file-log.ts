// The changesets that changed a file, or some of its lines. Programs get Mercurial's list: the versions as stored.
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
import { type FileAncestry, fileAncestry } from "../history/file-ancestry.ts";
import { changesTo, FileVersions, fileParents, versionIn } from "../history/file-versions.ts";
import { INLINE_DIFFS, MILLISECONDS } from "../limits/limits.ts";
import { changesetData, rawChangesets, rawList } from "../markup/formats.ts";
import { type Content, html } from "../markup/html.ts";
import { DiffPainter } from "../parts/diff.ts";
import { changesetEntry } from "../parts/feeds.ts";
import { fileHeading } from "../parts/file-heading.ts";
import { choices, notice } from "../parts/layout.ts";
import { logList, pager } from "../parts/log-list.ts";
import { ExplainedRefusal, MissingFile } from "../request/refusals.ts";
import type { Page, Views } from "../request/views.ts";
import type { RepositoryVisit } from "../request/visit.ts";

interface History extends FileAncestry {
  /** By changeset, where lines are followed: their place then, and the file's name. */
  readonly places?: ReadonlyMap<Changeset, { readonly path: string; readonly range: LineRange }>;
}

/** A changeset with more files is not searched for the new name of one that it removed. */
const MOST_RENAMES = 200;

function storedHistory(visit: RepositoryVisit, start: Changeset, count: number): History {
  const changesets = new FileVersions(visit, visit.path).upTo(start, count);
  if (changesets.length === 0) throw new MissingFile(start, visit.path);
  return { changesets };
}

function ancestralHistory(visit: RepositoryVisit, start: Changeset, count: number): History {
  const { from } = visit.address.query;
  const history = fileAncestry(visit, start, from === undefined ? start : visit.changeset(from), count);
  // A file that no branch had by then is refused.
  if (history.changesets.length === 0) storedHistory(visit, start, 1);
  return history;
}

function lineHistory(visit: RepositoryVisit, start: Changeset, lines: string, count: number): History {
  const [, first, last] = /^(\d+):(\d+)$/.exec(lines) ?? [];
  if (!first)
    throw new ExplainedRefusal(
      400,
      "invalid linerange parameter",
      "A range of lines is written as linerange=10:20.",
    );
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

/** What a changeset did to the file, if it did more than edit it. */
function fateIn({ links }: RepositoryVisit, changeset: Changeset, path: string): Content {
  const link = (other: string) =>
    html`<a href="${links.to("log", changeset.shortId, other)}"><bdi>${other}</bdi></a>`;
  const source = changeset.copySource(path);
  if (source) return html`${changeset.has(source) ? "Copied" : "Renamed"} from ${link(source)}`;
  if (changeset.has(path)) return undefined;
  const { files } = changeset;
  const target = files.length <= MOST_RENAMES && files.find((file) => changeset.copySource(file) === path);
  return target ? html`Renamed to ${link(target)}` : "Removed";
}

/** Says where the file came from or went and, with `patch`, what changed, for as long as that is quick. */
function detailsFor(visit: RepositoryVisit, history: History): (changeset: Changeset) => Content {
  const painter = new DiffPainter(visit);
  const deadline = Date.now() + MILLISECONDS.diff;
  const budget = { ...INLINE_DIFFS, lines: Math.ceil(INLINE_DIFFS.lines / 10) };
  return (changeset) => {
    const path = pathIn(visit, history, changeset);
    const fate = fateIn(visit, changeset, path);
    const origin = fate && html`<p class="quiet">${fate}</p>`;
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
  const { revcount, patch, linerange, descend, from } = visit.address.query;
  const kept = { revcount, patch, linerange, descend, from };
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
  const everywhere = choices("Other branches", [
    { title: "On all branches", url: links.to("log", undefined, "", { rev: changesTo(path) }) },
  ]);
  const url = (changeset: Changeset) =>
    links.to("diff", changeset.shortId, pathIn(visit, history, changeset));
  const body = [
    fileHeading(visit, start, "log"),
    html`<div class="heading"><h2>History${linerange && ` of lines ${linerange.replace(":", " to ")}`}</h2><div class="actions">${everywhere}${forms}</div></div>`,
    history.ranOutOfTime && notice("The search took too long and was stopped. Older goes on with it."),
    logList(visit, history.changesets, { details: detailsFor(visit, history), url }),
    pager(history, ({ shortId }) => links.to("log", symbol, path, { ...kept, from: shortId })),
  ];
  return { title: `History of ${path}`, section: "files", feed: links.to("atom-log", "tip", path), body };
}

export function fileLogViews(visit: RepositoryVisit): Views {
  const { path, links, symbol } = visit;
  const start = visit.changeset();
  const read = (wholeFileHistory = storedHistory) => {
    const [lines, count] = [visit.address.query.linerange, visit.count("maxshortchanges")];
    return lines === undefined
      ? wholeFileHistory(visit, start, count)
      : lineHistory(visit, start, lines, count);
  };
  return {
    html: () => historyPage(visit, start, read(ancestralHistory)),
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
