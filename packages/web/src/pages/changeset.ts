import { formatDate, formatStoredDate } from "@amalgam/base/dates";
import type { Changeset } from "@amalgam/repo/history/changeset";
import type { FileDiff } from "@amalgam/text/patch/file-diff";
import {
  baseParameter,
  type Change,
  changedPaths,
  changeOf,
  diffData,
  historyStart,
  patchDownload,
  shownDiffs,
} from "../history/diffs.ts";
import { INLINE_DIFFS, MOST_LISTED_FILES } from "../limits/limits.ts";
import { changesetData, realParents } from "../markup/formats.ts";
import { type Content, type Html, html } from "../markup/html.ts";
import {
  age,
  archiveChoices,
  counted,
  EXACT_DATE,
  hashLink,
  label,
  labels,
  restOfMessage,
  titleOf,
} from "../parts/changesets.ts";
import { DiffPainter, diffName, lineCounts } from "../parts/diff.ts";
import { choices, heading, notice } from "../parts/layout.ts";
import { linkedText, messageBlock } from "../parts/message.ts";
import type { Page, Views } from "../request/views.ts";
import type { RepositoryVisit } from "../request/visit.ts";

/** A longer list of files starts folded. */
const MOST_UNFOLDED_FILES = 15;
const MOST_RELATIVES = 20;

function relatives(
  visit: RepositoryVisit,
  singular: string,
  plural: string,
  changesets: Changeset[],
): Content {
  const lines = changesets
    .slice(0, MOST_RELATIVES)
    .map(
      (changeset) =>
        html`<div class="clipped">${hashLink(visit, changeset)} <bdi>${titleOf(visit, changeset)}</bdi></div>`,
    );
  return lines.length > 0 && html`<dt>${lines.length > 1 ? plural : singular}</dt><dd>${lines}</dd>`;
}

function facts(visit: RepositoryVisit, changeset: Changeset): Html {
  const { user, date, rev, id, branch, phaseName } = changeset;
  return html`<dl class="fields">
<dt>Author</dt><dd><bdi>${visit.readable(user)}</bdi></dd>
<dt>Date</dt><dd>${formatDate(date, EXACT_DATE)} <span class="quiet">(${age(date)})</span></dd>
<dt>Changeset</dt><dd><code>${rev}:${id}</code>${phaseName !== "public" && label("state", phaseName)}</dd>
<dt>Branch</dt><dd><bdi>${branch}</bdi></dd>
${relatives(visit, "Parent", "Parents", realParents(changeset))}
${relatives(visit, "Child", "Children", changeset.children)}</dl>`;
}

/** A merge can be compared with either parent, and white space can be left out. */
function diffChoices({ links, address }: RepositoryVisit, { base, changeset }: Change): Content {
  const { ignorews } = address.query;
  const urlFor = (from: Changeset, ignoring: string | undefined) =>
    links.to("rev", changeset.shortId, "", {
      base: baseParameter({ base: from, changeset }),
      ignorews: ignoring,
    });
  const parents = changeset.parents.map((parent, index) => ({
    title: `Against parent ${index + 1}`,
    url: urlFor(parent, ignorews),
    isCurrent: parent.id === base.id,
  }));
  const whitespace = {
    title: "Ignore white space",
    url: urlFor(base, ignorews ? undefined : "1"),
    isCurrent: Boolean(ignorews),
  };
  return [changeset.isMerge && choices("Base of the diff", parents), choices("White space", [whitespace])];
}

function fileList(
  diffs: readonly FileDiff[],
  omitted: readonly string[],
  urlOf: (path: string) => string,
): Html {
  const shown = diffs.map(
    (diff, index) => html`<li><a href="#f${index + 1}">${diffName(diff)}</a>${lineCounts(diff)}</li>`,
  );
  const linked = omitted
    .slice(0, MOST_LISTED_FILES)
    .map(
      (path) =>
        html`<li><a href="${urlOf(path)}"><bdi>${path}</bdi></a><span class="quiet">on its own page</span></li>`,
    );
  const count = diffs.length + omitted.length;
  return html`<details class="card"${(count <= MOST_UNFOLDED_FILES || omitted.length > 0) && html` open`}>
<summary class="strip"><span>${counted(count, "changed file")}</span>${lineCounts({ hunks: diffs.flatMap((diff) => diff.hunks) })}</summary>
<ul class="changed">${shown}${linked}</ul></details>`;
}

function changes(visit: RepositoryVisit, change: Change): Content {
  const { links } = visit;
  const { shortId } = change.changeset;
  const { diffs, omitted } = shownDiffs(visit, change, changedPaths(change), INLINE_DIFFS);
  if (diffs.length + omitted.length === 0) return notice("No files changed.");
  const urlOf = (command: string, path: string) =>
    links.to(command, shortId, path, { base: baseParameter(change) });
  const painter = new DiffPainter(visit);
  const cards = diffs.map(
    (diff, index) => html`<details class="card file" id="f${index + 1}" open>
<summary class="strip"><span class="filename">${diffName(diff)}</span>${lineCounts(diff)}</summary>
${painter.paint(diff)}<nav class="links" aria-label="${diff.path}">
${diff.after && html`<a href="${links.to("file", shortId, diff.path)}">File</a>`}
<a href="${urlOf("comparison", diff.path)}">Compare</a>
<a href="${links.to("log", historyStart(change, diff.path).shortId, diff.path)}">History</a></nav></details>`,
  );
  const warning = `This change is large, so the diff leaves out ${counted(omitted.length, "file")}. The patch has everything.`;
  return [
    omitted.length > 0 && notice(warning),
    fileList(diffs, omitted, (path) => urlOf("diff", path)),
    cards,
  ];
}

function changesetPage(visit: RepositoryVisit, change: Change): Page {
  const { links } = visit;
  const { changeset, base } = change;
  const { shortId } = changeset;
  const title = titleOf(visit, changeset);
  const symbol = visit.symbolFor(changeset);
  const actions = choices("This changeset", [
    { title: "Files", url: links.to("file", symbol) },
    { title: "Graph", url: links.to("shortlog", shortId) },
    { title: "Patch", url: links.to("raw-rev", shortId, "", { base: baseParameter(change) }) },
  ]);
  const isAgainstParent = changeset.parents.some((parent) => parent.id === base.id);
  const body = html`${heading([html`<bdi>${linkedText(visit, title)}</bdi>`, labels(visit, changeset)], actions, archiveChoices(visit, changeset, symbol))}
<div class="card padded">${messageBlock(visit, restOfMessage(visit, changeset))}${facts(visit, changeset)}</div>
<div class="heading"><h2>Changes${!isAgainstParent && html` since ${hashLink(visit, base)}`}</h2>
<div class="actions">${diffChoices(visit, change)}</div></div>
${changes(visit, change)}`;
  return { title: `${title} (${shortId})`, section: "changes", body };
}

function patchHeading(changeset: Changeset): string {
  const { user, date, id, message } = changeset;
  const parents = realParents(changeset).map((parent) => `# Parent  ${parent.id}`);
  return `\n# HG changeset patch\n# User ${user}\n# Date ${formatStoredDate(date)}\n# Node ID ${id}\n${parents.join("\n")}\n${message}\n\n`;
}

function fileStatus(changeset: Changeset, file: string) {
  return {
    file,
    status: !changeset.has(file) ? "removed" : changeset.parent1.has(file) ? "modified" : "added",
  };
}

export function changesetViews(visit: RepositoryVisit): Views {
  const change = changeOf(visit);
  const { changeset } = change;
  return {
    html: () => changesetPage(visit, change),
    json: () => ({
      ...changesetData(changeset),
      files: changeset.files.map((file) => fileStatus(changeset, file)),
      diff: diffData(visit, change, changedPaths(change)),
    }),
    raw: () => patchDownload(visit, change, changedPaths(change), [patchHeading(changeset), "\n"]),
  };
}
