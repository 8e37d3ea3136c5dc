import { isBinary, toText } from "@amalgam/base/bytes";
import { shortUser } from "@amalgam/query/template/text/people";
import { annotate, type LineOrigin } from "@amalgam/repo/file-history/annotate";
import type { FileRevision } from "@amalgam/repo/file-history/revisions";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { changedBlocks } from "@amalgam/text/line-diff";
import { compareIgnoringSpace } from "@amalgam/text/whitespace";
import { whitespaceFor } from "../history/diffs.ts";
import { fileData, requireListable, versionIn } from "../history/file-versions.ts";
import { MOST_SHOWN_LINES } from "../limits/limits.ts";
import { dateData } from "../markup/formats.ts";
import { type Content, type Html, html } from "../markup/html.ts";
import { age, author, titleOf } from "../parts/changesets.ts";
import { codeRow, cutOffNotice, lineForm, lineRedirect, reasonNotToShow } from "../parts/code.ts";
import { changesetBar, fileHeading } from "../parts/file-heading.ts";
import type { Views } from "../request/views.ts";
import type { RepositoryVisit } from "../request/visit.ts";
import { binaryStandIn } from "./file.ts";

interface AnnotatedLine extends Pick<LineOrigin, "file" | "lineNumber"> {
  readonly changeset: Changeset;
  readonly text: string;
}

function annotatedLines(visit: RepositoryVisit, version: FileRevision): AnnotatedLine[] {
  const changesets = new Map<number, Changeset>();
  const changesetOf = ({ rev }: FileRevision) => {
    const changeset = changesets.get(rev) ?? visit.changeset(String(rev));
    changesets.set(rev, changeset);
    return changeset;
  };
  const contents = version.contents();
  if (isBinary(contents))
    return [
      {
        file: version,
        lineNumber: 1,
        changeset: changesetOf(version),
        text: binaryStandIn(version.path, contents),
      },
    ];
  requireListable(version.path, contents);
  const { lines, origins } = annotate(version, { follow: true, ...whitespaceFor(visit, "annotate") });
  return origins.map((origin, index) => ({
    ...origin,
    changeset: changesetOf(origin.file),
    text: toText(lines.line(index)),
  }));
}

function earlierVersion(visit: RepositoryVisit, file: FileRevision): FileRevision | undefined {
  return file.parents().find(({ rev }) => visit.isServed(rev));
}

/** The line that stood in this one's place, or else the one that it was put after. */
function earlierLine(
  visit: RepositoryVisit,
  earlier: FileRevision,
  file: FileRevision,
  line: number,
): number {
  const [before, after] = [earlier, file].map((version) => requireListable(version.path, version.contents()));
  const whitespace = whitespaceFor(visit, "annotate");
  const { matching } = compareIgnoringSpace(before, after, whitespace, visit.repo.store.accelerator);
  const change = changedBlocks(matching).findLast(({ rightStart }) => rightStart < line);
  if (!change) return line;
  const { leftStart, leftEnd, rightStart, rightEnd } = change;
  return line > rightEnd
    ? leftEnd + line - rightEnd
    : Math.max(1, Math.min(leftStart + line - rightStart, leftEnd));
}

/** `?before=LINE` leads to that place in the version before. It takes a diff, so it is worked out only on a click. */
function earlierRedirect(visit: RepositoryVisit, file: FileRevision): string | undefined {
  const { before = "" } = visit.address.query;
  const earlier = /^\d+$/.test(before) && earlierVersion(visit, file);
  if (!earlier) return undefined;
  const page = visit.links.to("annotate", visit.repo.changeset(earlier.rev).shortId, earlier.path);
  return reasonNotToShow(earlier.contents())
    ? page
    : `${page}#l${earlierLine(visit, earlier, file, Number(before))}`;
}

/** What made a run of lines. Its links lead to the first of them in that change, and in the file as it was before. */
function blame(visit: RepositoryVisit, { changeset, file, lineNumber: line }: AnnotatedLine): Html {
  const { links } = visit;
  const { shortId } = changeset;
  const title = titleOf(visit, changeset);
  const earlier = earlierVersion(visit, file)
    ? html`<a class="earlier" href="${links.to("annotate", shortId, file.path, { before: line })}" title="Annotate before this change" aria-label="Annotate before this change">↶</a>`
    : html`<span class="earlier"></span>`;
  return html`<div class="blame"><div><a class="title" dir="auto" href="${links.to("diff", shortId, file.path)}#r${line}" title="${shortId}: ${title}">${title}</a>${author(visit, changeset)}${age(changeset.date)}${earlier}</div></div>`;
}

function annotatedListing(visit: RepositoryVisit, version: FileRevision): Content {
  const lines = annotatedLines(visit, version);
  const code = visit.site.highlighter.lines(version.path, visit.readable(version.contents()));
  const runs: { first: AnnotatedLine; rows: Html[] }[] = [];
  for (const [index, line] of lines.slice(0, MOST_SHOWN_LINES).entries()) {
    if (line.changeset !== lines[index - 1]?.changeset) runs.push({ first: line, rows: [] });
    runs[runs.length - 1].rows.push(codeRow(index + 1, code[index] ?? []));
  }
  const blocks = runs.map(
    ({ first, rows }) =>
      html`<div class="run">${blame(visit, first)}<table class="code">${rows}</table></div>`,
  );
  return [lineForm(lines.length), blocks, cutOffNotice(lines.length)];
}

function lineData({ changeset, file, lineNumber: targetline, text }: AnnotatedLine, index: number) {
  const { id, user, message, date } = changeset;
  return {
    node: id,
    author: user,
    desc: message,
    abspath: file.path,
    targetline,
    line: text,
    lineno: index + 1,
    revdate: dateData(date),
  };
}

export function annotateViews(visit: RepositoryVisit): Views {
  const { path } = visit;
  const changeset = visit.changeset();
  const version = versionIn(changeset, path);
  return {
    redirect: () => lineRedirect(visit) ?? earlierRedirect(visit, version),
    html: () => ({
      title: `Annotation of ${path}`,
      section: "files",
      body: html`${fileHeading(visit, changeset, "annotate")}<div class="card">${changesetBar(visit, changeset)}
${reasonNotToShow(version.contents()) ?? annotatedListing(visit, version)}</div>`,
    }),
    json: () => ({
      abspath: path,
      ...fileData(visit, changeset, path),
      permissions: changeset.flag(path),
      annotate: annotatedLines(visit, version).map(lineData),
    }),
    raw() {
      const lines = annotatedLines(visit, version).map(
        ({ changeset: { user, rev }, text }) => `${shortUser(user)}@${rev}: ${text}`,
      );
      return `\n${lines.join("")}\n\n\n\n`;
    },
  };
}
