import { isBinary, toText } from "@amalgam/base/bytes";
import { shortUser } from "@amalgam/query/template/text/people";
import { annotate, type LineOrigin } from "@amalgam/repo/file-history/annotate";
import type { FileRevision } from "@amalgam/repo/file-history/revisions";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { whitespaceFor } from "../history/diffs.ts";
import { fileData, requireListable, versionIn } from "../history/file-versions.ts";
import { MOST_SHOWN_LINES } from "../limits/limits.ts";
import { dateData } from "../markup/formats.ts";
import { type Content, type Html, html } from "../markup/html.ts";
import { age, author, titleOf } from "../parts/changesets.ts";
import { codeMarkup, cutOffNotice, lineNumber, reasonNotToShow, scrollingCode } from "../parts/code.ts";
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

/** What made a run of lines, and a way to the file as it was before. */
function blame(visit: RepositoryVisit, { changeset, file, lineNumber: line }: AnnotatedLine): Html {
  const { links, repo } = visit;
  const title = titleOf(visit, changeset);
  const earlier = file.parents().find(({ rev }) => visit.isServed(rev));
  const earlierUrl = earlier && links.to("annotate", repo.changeset(earlier.rev).shortId, earlier.path);
  return html`<div><a class="title" dir="auto" href="${links.to("rev", changeset.shortId)}" title="${changeset.shortId}: ${title}">${title}</a>${author(visit, changeset)}${age(changeset.date)}${
    earlierUrl
      ? html`<a class="earlier" href="${earlierUrl}#l${line}" title="Annotate before this change" aria-label="Annotate before this change">↶</a>`
      : html`<span class="earlier"></span>`
  }</div>`;
}

function annotatedListing(visit: RepositoryVisit, version: FileRevision): Content {
  const lines = annotatedLines(visit, version);
  const code = visit.site.highlighter.lines(version.path, visit.readable(version.contents()));
  const rows = lines.slice(0, MOST_SHOWN_LINES).map((line, index) => {
    const startsRun = line.changeset !== lines[index - 1]?.changeset;
    const anchor = `l${index + 1}`;
    return html`<tr id="${anchor}" class="${startsRun && "run"}"><td class="blame">${startsRun && blame(visit, line)}</td>${lineNumber(index + 1, anchor)}<td class="line">${codeMarkup(code[index] ?? [])}</td></tr>`;
  });
  return [scrollingCode(version.path, rows), cutOffNotice(lines.length)];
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
