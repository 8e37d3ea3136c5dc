// Colour labels for the text of a diff.
import { toBytes } from "@amalgam/base/bytes";
import { trimEnd } from "@amalgam/base/strings";
import { compareTexts } from "../line-diff.ts";
import { splitKeepingEnds } from "../lines.ts";
import { coveringBlocks } from "../whitespace.ts";

/** Gives the text with the effects of a label. */
export type Labeller = (text: string, label: string) => string;

const WORDS = /\t+| +|[\w\u0080-\uffff]+|./gs;

function headerLabel(line: string): string | undefined {
  if (line.startsWith("diff")) return "diff.diffline";
  if (line.startsWith("---")) return "diff.file_a";
  if (line.startsWith("+++")) return "diff.file_b";
  return /^(copy|rename|old|new|deleted|index|similarity)/.test(line) ? "diff.extended" : undefined;
}

function changeLabel(mark: string): string {
  return mark === "-" ? "diff.deleted" : "diff.inserted";
}

function paintWholeLine(line: string, name: string, label: Labeller): string {
  const content = line.endsWith("\n") ? line.slice(0, -1) : line;
  const words = trimEnd(content);
  const space = content.slice(words.length);
  return label(words, name) + (space && label(space, "diff.trailingwhitespace")) + line.slice(content.length);
}

/** Paints a changed line or part of one, picking out tabs and white space before the line end. */
function paintChange(text: string, name: string, label: Labeller): string {
  const content = text.replace(/\r?\n$/, "");
  const words = content === text ? text : trimEnd(content);
  const space = content.slice(words.length);
  const painted = words.replace(/\t+|[^\t]+/g, (run) => label(run, run[0] === "\t" ? "diff.tab" : name));
  return painted + (space && label(space, "diff.trailingwhitespace")) + text.slice(content.length);
}

interface Stretch {
  readonly text: string;
  readonly changed: boolean;
}

function paintStretches(mark: string, stretches: readonly Stretch[], label: Labeller): string {
  const name = changeLabel(mark);
  let painted = "";
  let atLineStart = true;
  for (const { text, changed } of stretches) {
    for (const piece of splitKeepingEnds(text)) {
      if (atLineStart) painted += label(mark, name);
      painted += paintChange(piece, `${name}.${changed ? "changed" : "unchanged"}`, label);
      atLineStart = piece.endsWith("\n");
    }
  }
  return painted;
}

/** Compares the removed and the added lines word by word, by giving each word a line of its own. */
function paintWords(changes: readonly string[], label: Labeller): string {
  const [oldWords, newWords] = ["-", "+"].map((mark) =>
    changes.flatMap((line) => (line[0] === mark ? (line.slice(1).match(WORDS) ?? []) : [])),
  );
  const [left, right] = [oldWords, newWords].map((words) =>
    toBytes(words.map((word) => (word === "\n" ? word : `${word}\n`)).join("")),
  );
  const removed: Stretch[] = [];
  const added: Stretch[] = [];
  for (const block of coveringBlocks(compareTexts(left, right))) {
    const changed = block.kind !== "same";
    removed.push({ text: oldWords.slice(block.leftStart, block.leftEnd).join(""), changed });
    added.push({ text: newWords.slice(block.rightStart, block.rightEnd).join(""), changed });
  }
  return paintStretches("-", removed, label) + paintStretches("+", added, label);
}

function paintChanges(changes: readonly string[], label: Labeller, wordDiff: boolean): string {
  if (wordDiff && changes.some((line) => line[0] !== changes[0][0])) return paintWords(changes, label);
  return changes.map((line) => paintChange(line, changeLabel(line[0]), label)).join("");
}

/** Paints whole file diffs, or lone hunks. */
export function colorDiff(text: string, label: Labeller, wordDiff = false): string {
  let painted = "";
  let inHeader = false;
  let changes: string[] = [];
  for (const line of splitKeepingEnds(text)) {
    inHeader = inHeader ? line[0] !== "@" : !/^[-+ @\\\n]/.test(line);
    if (!inHeader && (line[0] === "-" || line[0] === "+")) {
      changes.push(line);
      continue;
    }
    if (changes.length > 0) painted += paintChanges(changes, label, wordDiff);
    changes = [];
    const name = line[0] === "@" ? "diff.hunk" : inHeader && headerLabel(line);
    painted += name ? paintWholeLine(line, name, label) : line;
  }
  return painted + paintChanges(changes, label, wordDiff);
}
