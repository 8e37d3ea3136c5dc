// Markdown from the repository. Its markup stays text, the library refuses links that run scripts, and a link to
// something that is not there becomes plain text.
import { percentDecode, percentEncode } from "@amalgam/base/percent-encoding";
import { splitOnce } from "@amalgam/base/strings";
import { normalizePath } from "@amalgam/match/paths";
import type { Changeset } from "@amalgam/repo/history/changeset";
import type { Token } from "markdown-it";
import { sizeIn } from "../history/file-versions.ts";
import { LARGEST_EMBEDDED, LARGEST_README } from "../limits/limits.ts";
import { type Html, html, trustedHtml } from "../markup/html.ts";
import type { RepositoryVisit } from "../request/visit.ts";

const ELSEWHERE = /^([a-z][\w+.-]*:|\/\/)/i;
/** The only markup that is understood: a target for links, and a comment. */
const INVISIBLE = /<a\s+(?:name|id)=["']?([\p{L}\p{N}_-]+)["']?\s*(?:\/>|>\s*<\/a>)|<!--.*?-->/giu;

export function isMarkdown(path: string): boolean {
  return /\.(md|markdown)$/i.test(path);
}

/** As GitHub makes them, which is what tables of contents are written for. */
function slugOf(heading: Token): string {
  const pieces = heading.children?.filter(({ type }) => type === "text" || type === "code_inline") ?? [];
  const text = pieces.map(({ content }) => content.replace(INVISIBLE, "")).join("");
  return text
    .trim()
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}_ -]/gu, "")
    .replaceAll(" ", "-");
}

/** Gives each heading an id, and returns the line of everything that a link can lead to. */
function markTargets(blocks: readonly Token[]): Map<string, number> {
  const lines = new Map<string, number>();
  for (const [index, block] of blocks.entries()) {
    const line = (block.map?.[0] ?? 0) + 1;
    const slug = block.type === "heading_open" && slugOf(blocks[index + 1]);
    if (slug) {
      let id = slug;
      for (let repeat = 1; lines.has(id); repeat++) id = `${slug}-${repeat}`;
      block.attrSet("id", id);
      lines.set(id, line);
    }
    for (const token of block.children ?? []) {
      if (token.type !== "text") continue;
      // Between the pieces of text stands each target's name, or nothing for a comment.
      const pieces = token.content.split(INVISIBLE).map((piece: string | undefined, at) => {
        if (at % 2 === 0 || piece === undefined) return piece;
        const id = piece.toLowerCase();
        if (lines.has(id)) return undefined;
        lines.set(id, line);
        return html`<span id="${id}"></span>`;
      });
      if (pieces.length > 1) Object.assign(token, { type: "html_inline", content: html`${pieces}`.source });
    }
  }
  return lines;
}

class MarkdownFile {
  private readonly markdown: InstanceType<typeof import("markdown-it").default>;
  private readonly targets = new Map<string, ReadonlyMap<string, number>>();
  private bytesLeft = LARGEST_EMBEDDED;

  constructor(
    private readonly visit: RepositoryVisit,
    private readonly changeset: Changeset,
    private readonly path: string,
  ) {
    const MarkdownIt: typeof import("markdown-it").default = require("markdown-it");
    this.markdown = new MarkdownIt({ html: false });
  }

  render(text: string): Html {
    const { markdown } = this;
    const blocks = markdown.parse(text, {});
    this.targets.set(this.path, markTargets(blocks));
    for (const block of blocks) {
      this.resolveLinks(block.children ?? []);
      // The policy forbids the inline styles that align a table's columns.
      if (block.tag === "th" || block.tag === "td") block.attrs = null;
    }
    // What can scroll sideways must be within the keyboard's reach. Any such text in the file is escaped by now.
    const markup = markdown.renderer.render(blocks, markdown.options, {});
    return trustedHtml(markup.replace(/<(pre|table)>/g, '<$1 tabindex="0">'));
  }

  private resolveLinks(tokens: readonly Token[]): void {
    let link: Token | undefined;
    for (const token of tokens) {
      if (token.type === "link_open") {
        const url = this.linkUrl(String(token.attrGet("href")));
        if (url === undefined) token.hidden = true;
        else token.attrSet("href", url);
        link = token;
      } else if (token.type === "link_close") {
        token.hidden = link?.hidden ?? false;
        link = undefined;
      } else if (token.type === "image") this.resolvePicture(token, link);
    }
  }

  private resolvePicture(token: Token, link: Token | undefined): void {
    const url = this.pictureUrl(String(token.attrGet("src")));
    const target = link && !link.hidden && token.content === "" ? String(link.attrGet("href")) : undefined;
    // Nothing is loaded from other hosts, so such a picture becomes its description.
    if (url === undefined) Object.assign(token, { type: "text", content: target ?? token.content });
    else token.attrSet("src", url);
    if (target) link?.attrSet("title", target);
  }

  private pathOf(url: string): string {
    const target = percentDecode(url.replace(/[?#].*/s, ""));
    if (target === "") return this.path;
    return normalizePath(target.startsWith("/") ? target : `/${this.path}/../${target}`).slice(1);
  }

  private targetsIn(path: string): ReadonlyMap<string, number> {
    const { visit, changeset, markdown } = this;
    let targets = this.targets.get(path);
    if (!targets) {
      const isRead = isMarkdown(path) && sizeIn(changeset, path) <= LARGEST_README;
      targets = markTargets(isRead ? markdown.parse(visit.readable(changeset.read(path)), {}) : []);
      this.targets.set(path, targets);
    }
    return targets;
  }

  private linkUrl(url: string): string | undefined {
    if (ELSEWHERE.test(url)) return url;
    const { visit, changeset } = this;
    const path = this.pathOf(url);
    const name = percentDecode(splitOnce(url, "#")[1] ?? "").toLowerCase();
    const fragment = name && `#${percentEncode(name)}`;
    const page = visit.links.to("file", visit.symbol, path);
    if (!changeset.has(path))
      return path === "" || changeset.manifest.hasDirectory(path) ? page + fragment : undefined;
    const line = this.targetsIn(path).get(name) ?? /^l(\d+)/.exec(name)?.[1];
    if (path === this.path && this.targetsIn(path).has(name)) return fragment;
    if (url.startsWith("#")) return name === "" || name === "top" ? "#top" : undefined;
    // A file's own page shows its source.
    return line === undefined ? page : `${page}#l${line}`;
  }

  private pictureUrl(url: string): string | undefined {
    const { visit, changeset } = this;
    const path = this.pathOf(url);
    if (ELSEWHERE.test(url) || !changeset.has(path)) return undefined;
    // Browsers recognise other pictures by their contents, but SVG only by a type that raw files may not have.
    if (!/\.svg$/i.test(path)) return visit.links.to("raw-file", visit.symbol, path);
    const size = sizeIn(changeset, path);
    if (size > this.bytesLeft) return undefined;
    this.bytesLeft -= size;
    return `data:image/svg+xml;base64,${changeset.read(path).toString("base64")}`;
  }
}

export function renderMarkdown(
  visit: RepositoryVisit,
  changeset: Changeset,
  path: string,
  text: string,
): Html {
  return new MarkdownFile(visit, changeset, path).render(text);
}
