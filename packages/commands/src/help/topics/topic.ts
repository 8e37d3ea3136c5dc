// A topic's text is paragraphs. One that starts with `# ` is a heading, which names a part of the topic. In one
// whose lines have the form `term :: meaning`, each line is an entry, and a part of its own.

import type { Session } from "@amalgam/dispatch/session/session";
import { paragraphs, wrap } from "@amalgam/terminal/help-layout";

export interface Topic {
  /** The first is the one that lists show. */
  readonly names: readonly string[];
  readonly title: string;
  readonly text: string | ((session: Session) => string);
}

const ENTRY = /^(\S[^\n]*?) :: /;

/** Entries for a topic's text, from a table that something else keeps. */
export function entries(table: Iterable<readonly [term: string, meaning: string]>): string {
  return [...table].map(([term, meaning]) => `${term} :: ${meaning.replace(/\s+/g, " ")}`).join("\n");
}

function blocksOf(text: string): string[] {
  const blocks = text.trim().split(/\n{2,}/);
  return blocks.flatMap((block) => (ENTRY.test(block) ? block.split(/\n(?=\S[^\n]*? :: )/) : [block]));
}

function layOut(block: string, width: number): string {
  if (block.startsWith("# ")) return `    ${block.slice(2)}\n    ${"=".repeat(block.length - 2)}\n`;
  const entry = ENTRY.exec(block);
  return entry
    ? `    ${entry[1]}\n${wrap(block.slice(entry[0].length), width, "      ")}`
    : paragraphs(block, width);
}

function isEntryFor(block: string, name: string): boolean {
  const terms =
    ENTRY.exec(block)?.[1]
      .replace(/ ?\((?:[^()]|\(\))*\)/g, "")
      .split(", ") ?? [];
  return terms.some((term) => term.toLowerCase() === name);
}

/** The blocks of a part such as `hooks`, `ui.username` or `ancestors`. */
function partOf(blocks: readonly string[], name: string): string[] {
  for (const [at, block] of blocks.entries()) {
    const heading = block.startsWith("# ") ? block.slice(2).toLowerCase().split(", ") : [];
    const matched = heading.find((title) => name === title || name.startsWith(`${title}.`));
    if (matched === undefined) continue;
    const end = blocks.findIndex((later, index) => index > at && later.startsWith("# "));
    const section = blocks.slice(at, end < 0 ? undefined : end);
    return name === matched
      ? section
      : section.filter((inner) => isEntryFor(inner, name.slice(matched.length + 1)));
  }
  return blocks.filter((block) => isEntryFor(block, name));
}

export function textOf({ text }: Topic, session: Session): string {
  return typeof text === "string" ? text : text(session);
}

/** A whole topic, or one part of it. Empty if there is no such part. */
export function renderTopic(topic: Topic, session: Session, width: number, part?: string): string {
  const blocks = blocksOf(textOf(topic, session));
  const body = (part ? partOf(blocks, part.toLowerCase()) : blocks)
    .map((block) => layOut(block, width))
    .join("\n");
  return part ? body : `${topic.title}\n${'"'.repeat(topic.title.length)}\n\n${body}`;
}
