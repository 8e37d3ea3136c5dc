import { isBinary } from "@amalgam/base/bytes";
import { normalizePath } from "@amalgam/match/paths";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { sizeIn } from "../history/file-versions.ts";
import { LARGEST_README, MILLISECONDS } from "../limits/limits.ts";
import { type Content, html } from "../markup/html.ts";
import type { RepositoryVisit } from "../request/visit.ts";
import { isMarkdown, renderMarkdown } from "./markdown.ts";

const NAMES = [
  "README.md",
  "readme.md",
  "Readme.md",
  "README.markdown",
  "README",
  "README.txt",
  "README.rst",
];

/** The folder's README, if it has one. */
export function readme(visit: RepositoryVisit, changeset: Changeset, folder: string): Content {
  const pathOf = (file: string) => normalizePath(folder ? `${folder}/${file}` : file);
  const name = NAMES.find((candidate) => changeset.has(pathOf(candidate)));
  const path = name && pathOf(name);
  if (!path || changeset.flag(path) === "l" || sizeIn(changeset, path) > LARGEST_README) return undefined;
  const contents = visit.contentsOf(changeset, path);
  if (isBinary(contents)) return undefined;
  const text = visit.readable(contents);
  const render = () => renderMarkdown(visit, changeset, path, text);
  const rendered = isMarkdown(name) && visit.site.limiter.attempt(MILLISECONDS.highlight, render)?.result;
  return html`<section class="card"><h2 class="strip"><a href="${visit.links.to("file", visit.symbol, path)}">${name}</a></h2>
${rendered ? html`<div class="prose">${rendered}</div>` : html`<pre class="text">${text}</pre>`}</section>`;
}
