import { formatByteCount } from "@amalgam/base/byte-count";
import { isBinary, toText } from "@amalgam/base/bytes";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { splitKeepingEnds } from "@amalgam/text/lines";
import { fileParents, requireListable, versionIn } from "../history/file-versions.ts";
import { LARGEST_SHOWN_FILE, MOST_SHOWN_LINES } from "../limits/limits.ts";
import { changesetData } from "../markup/formats.ts";
import { type Content, html } from "../markup/html.ts";
import {
  codeRow,
  cutOffNotice,
  lineForm,
  lineRedirect,
  reasonNotToShow,
  scrollingCode,
} from "../parts/code.ts";
import { changesetBar, fileHeading } from "../parts/file-heading.ts";
import { notice } from "../parts/layout.ts";
import type { Page, Views } from "../request/views.ts";
import type { RepositoryVisit } from "../request/visit.ts";
import { mediaTypeOf, rawFile } from "./raw-file.ts";

/** What stands for a binary file's lines in the JSON and raw styles. */
export function binaryStandIn(path: string, contents: Buffer): string {
  return `(binary:${mediaTypeOf(path, contents)})`;
}

/** A picture in an `img` element runs no script and loads nothing. */
function picture(path: string, contents: Buffer): Content {
  const type = mediaTypeOf(path, contents);
  if (!/^image\/(png|jpeg|gif|webp|avif|svg\+xml)$/.test(type) || contents.length > LARGEST_SHOWN_FILE)
    return undefined;
  return html`<div class="picture"><img alt="${path}" src="data:${type};base64,${contents.toString("base64")}"></div>`;
}

function listing(visit: RepositoryVisit, path: string, contents: Buffer): Content {
  const lines = visit.site.highlighter.lines(path, visit.readable(contents));
  const rows = lines.slice(0, MOST_SHOWN_LINES).map((line, index) => codeRow(index + 1, line));
  return [lineForm(lines.length), scrollingCode(path, rows), cutOffNotice(lines.length)];
}

function shownContents(visit: RepositoryVisit, changeset: Changeset, contents: Buffer): Content {
  const { path } = visit;
  if (changeset.flag(path) === "l")
    return notice(html`A symbolic link to <code>${visit.readable(contents)}</code>.`);
  const image = picture(path, contents);
  if (image && isBinary(contents)) return image;
  return [image, reasonNotToShow(contents) ?? listing(visit, path, contents)];
}

function filePage(visit: RepositoryVisit, changeset: Changeset, contents: Buffer): Page {
  const { path, repo, links } = visit;
  const { rev } = versionIn(changeset, path);
  const size = html`<span>${formatByteCount(contents.length)}${changeset.flag(path) === "x" && ", executable"}</span>`;
  const body = html`${fileHeading(visit, changeset, "file")}
<div class="card">${changesetBar(visit, visit.isServed(rev) ? repo.changeset(rev) : changeset, size)}
${shownContents(visit, changeset, contents)}</div>`;
  return { title: path, section: "files", feed: links.to("atom-log", "tip", path), body };
}

export function fileViews(visit: RepositoryVisit): Views {
  const { path } = visit;
  const changeset = visit.changeset();
  const contents = visit.contentsOf(changeset, path);
  return {
    redirect: () => lineRedirect(visit),
    html: () => filePage(visit, changeset, contents),
    json() {
      const lines = isBinary(contents)
        ? [binaryStandIn(path, contents)]
        : splitKeepingEnds(toText(requireListable(path, contents)));
      return {
        ...changesetData(changeset, fileParents(visit, changeset, path)),
        path,
        lines: lines.map((line) => ({ line })),
      };
    },
    raw: () => rawFile(visit, path, contents),
  };
}
