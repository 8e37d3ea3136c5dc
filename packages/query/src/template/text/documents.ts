// The simple part of reStructuredText: paragraphs, headings, bullet lists and literal blocks.
import type { Encoding } from "@amalgam/base/encoding";
import { splitLines, trim } from "@amalgam/base/strings";
import { wrap } from "./wrap.ts";

interface Block {
  readonly kind: "paragraph" | "heading" | "bullets" | "literal";
  readonly lines: readonly string[];
}

export const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

export function escapeHtml(text: string): string {
  return text.replaceAll("\0", "").replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

function withInlineMarkup(text: string): string {
  return text.replace(/:hg:`([^`]*)`/g, "'hg $1'").replaceAll("``", '"');
}

function parseBlocks(text: string): Block[] {
  const blocks: Block[] = [];
  let expectsLiteral = false;
  for (const chunk of text.split(/\n(?:[ \t]*\n)+/).filter((part) => trim(part) !== "")) {
    const lines = splitLines(chunk).filter((line) => trim(line) !== "");
    const margin = Math.min(...lines.map((line) => line.search(/[^ ]/)));
    if (expectsLiteral && margin > 0) {
      blocks.push({ kind: "literal", lines: lines.map((line) => line.slice(margin)) });
      continue;
    }
    expectsLiteral = trim(chunk).endsWith("::");
    const prose = withInlineMarkup(
      trim(
        lines
          .map(trim)
          .join("\n")
          .replace(/(^|\s)::$/, "")
          .replace(/::$/, ":"),
      ),
    );
    if (prose === "") continue;
    if (/^.*\n([-="'.#])\1*$/.test(prose)) blocks.push({ kind: "heading", lines: prose.split("\n") });
    else if (/^[-*] /.test(prose)) blocks.push({ kind: "bullets", lines: prose.split(/\n(?=[-*] )/) });
    else blocks.push({ kind: "paragraph", lines: [prose] });
  }
  return blocks;
}

function asHtml({ kind, lines }: Block): string {
  const escaped = lines.map(escapeHtml);
  if (kind === "heading") return `<h1>${escaped[0]}</h1>\n`;
  if (kind === "bullets")
    return `<ul>\n${escaped.map((item) => ` <li> ${item.slice(2).replaceAll("\n", " ")}\n`).join("")}</ul>\n`;
  const tag = kind === "literal" ? "pre" : "p";
  return `<${tag}>\n${escaped.join("\n")}\n</${tag}>\n`;
}

function asText({ kind, lines }: Block, encoding: Encoding): string {
  if (kind === "literal") return lines.map((line) => `  ${line}\n`).join("");
  const laterIndent = kind === "bullets" ? "  " : "";
  return lines.map((line) => `${wrap(line, { width: 80, laterIndent }, encoding)}\n`).join("");
}

export function formatDocument(text: string, isHtml: boolean, encoding: Encoding): string {
  const blocks = parseBlocks(text);
  return isHtml ? blocks.map(asHtml).join("") : blocks.map((block) => asText(block, encoding)).join("\n");
}
