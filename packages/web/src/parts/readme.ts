import { isBinary } from "@amalgam/base/bytes";
import { percentDecode } from "@amalgam/base/percent-encoding";
import { normalizePath } from "@amalgam/match/paths";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { sizeIn } from "../history/file-versions.ts";
import { MILLISECONDS } from "../limits/limits.ts";
import { type Content, type Html, html, trustedHtml } from "../markup/html.ts";
import type { RepositoryVisit } from "../request/visit.ts";

const NAMES = [
  "README.md",
  "readme.md",
  "Readme.md",
  "README.markdown",
  "README",
  "README.txt",
  "README.rst",
];
const LARGEST_README = 200_000;

/** Markup in the text stays text, and the library refuses links that run scripts. */
function renderMarkdown(visit: RepositoryVisit, folder: string, text: string): Html | undefined {
  const MarkdownIt: typeof import("markdown-it").default = require("markdown-it");
  const markdown = new MarkdownIt({ html: false });
  const isElsewhere = (url: string) => /^([a-z][\w+.-]*:|\/\/|#)/i.test(url);
  const urlOf = (command: string, url: string) => {
    const target = percentDecode(url.replace(/[?#].*/s, ""));
    const path = normalizePath(target.startsWith("/") ? target : `/${folder}/${target}`);
    return visit.links.to(command, visit.symbol, path.slice(1));
  };
  const render = () => {
    const blocks = markdown.parse(text, {});
    for (const token of blocks.flatMap((block) => block.children ?? [])) {
      const [target, source] = [token.attrGet("href"), token.attrGet("src")].map((url) => url && String(url));
      if (target && !isElsewhere(target)) token.attrSet("href", urlOf("file", target));
      if (source && !isElsewhere(source)) token.attrSet("src", urlOf("raw-file", source));
      // Nothing is loaded from other hosts, so such a picture becomes its description.
      else if (token.type === "image") token.type = "text";
    }
    // The policy forbids the inline styles that align a table's columns.
    for (const block of blocks) if (block.tag === "th" || block.tag === "td") block.attrs = null;
    return trustedHtml(markdown.renderer.render(blocks, markdown.options, {}));
  };
  return visit.site.limiter.attempt(MILLISECONDS.highlight, render)?.result;
}

/** The folder's README, if it has one. */
export function readme(visit: RepositoryVisit, changeset: Changeset, folder: string): Content {
  const pathOf = (file: string) => normalizePath(folder ? `${folder}/${file}` : file);
  const name = NAMES.find((candidate) => changeset.has(pathOf(candidate)));
  const path = name && pathOf(name);
  if (!path || changeset.flag(path) === "l" || sizeIn(changeset, path) > LARGEST_README) return undefined;
  const contents = visit.contentsOf(changeset, path);
  if (isBinary(contents)) return undefined;
  const text = visit.readable(contents);
  const rendered = /\.(md|markdown)$/.test(name) ? renderMarkdown(visit, folder, text) : undefined;
  return html`<section class="card"><h2 class="strip"><a href="${visit.links.to("file", visit.symbol, path)}">${name}</a></h2>
${rendered ? html`<div class="prose">${rendered}</div>` : html`<pre class="text">${text}</pre>`}</section>`;
}
