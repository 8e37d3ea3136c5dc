import { columnWidth } from "@amalgam/base/columns";
import type { Encoding } from "@amalgam/base/encoding";
import { splitLines, trim, trimEnd } from "@amalgam/base/strings";

export interface WrapOptions {
  readonly width: number;
  readonly firstIndent?: string;
  readonly laterIndent?: string;
}

/** Lines break at spaces, after a hyphen between words, and around a dash written as `--`. */
function splitAtBreaks(text: string): string[] {
  const letter = String.raw`[\p{L}_]`;
  const word = String.raw`[\p{L}\p{N}_]`;
  const beforeDash = String.raw`(?<=[\p{L}\p{N}_!"'&.,?])`;
  const hyphen = `-(?<=${letter}{2}-|${letter}-${letter}-)(?=${letter}-?${letter})`;
  const pattern = ` +|${beforeDash}-{2,}(?=${word})|[^ ]+?(?:${hyphen}|(?= |$)|${beforeDash}(?=-{2,}${word}))`;
  return text.match(text.includes("-") ? new RegExp(pattern, "gu") : / +|[^ ]+/g) ?? [];
}

function expandTabs(text: string): string {
  return text.replace(
    /([^\t\n\r]*)\t/g,
    (_, before: string) => before + " ".repeat(8 - ([...before].length % 8)),
  );
}

/** The start of a word that is too long for any line, and the rest of it. */
function cutWord(word: string, room: number, widthOf: (text: string) => number, mustTake: boolean): string[] {
  let head = "";
  for (const character of word) {
    if (widthOf(head + character) > room && (head !== "" || !mustTake)) break;
    head += character;
  }
  return [head, word.slice(head.length)];
}

/** Wraps one paragraph of local text. */
export function wrap(text: string, options: WrapOptions, encoding: Encoding): string {
  const [first, later] = [options.firstIndent ?? "", options.laterIndent ?? ""].map((indent) =>
    encoding.decode(indent),
  );
  const widestIndent = Math.max(first.length, later.length);
  const width = options.width > widestIndent ? options.width : Math.max(78, widestIndent + 1);
  const widthOf = (characters: string) => columnWidth(encoding.encode(characters), encoding);
  const isBlank = (chunk: string | undefined) => chunk?.trim() === "";
  const pending = splitAtBreaks(expandTabs(encoding.decode(text)).replace(/[\t-\r]/g, " ")).reverse();
  const lines: string[] = [];
  while (pending.length > 0) {
    const indent = lines.length === 0 ? first : later;
    const full = width - indent.length;
    const line: string[] = [];
    let room = full;
    if (lines.length > 0 && isBlank(pending.at(-1))) pending.pop();
    for (let chunk = pending.pop(); chunk !== undefined; chunk = pending.pop()) {
      const needed = widthOf(chunk);
      if (needed > room) {
        const [head, rest] =
          needed > full ? cutWord(chunk, Math.max(1, room), widthOf, line.length === 0) : [undefined, chunk];
        if (head !== undefined) line.push(head);
        if (rest !== "") pending.push(rest);
        break;
      }
      line.push(chunk);
      room -= needed;
    }
    if (isBlank(line.at(-1))) line.pop();
    if (line.length > 0) lines.push(indent + line.join(""));
  }
  return encoding.encode(lines.join("\n"));
}

/** Wraps each paragraph and each item of a list, and closes up runs of spaces. */
export function fill(text: string, options: WrapOptions, encoding: Encoding): string {
  const body = text.split(/(\n\n|\n[ \t-\r]*[-*][ \t-\r]*)/);
  const last = body.pop() ?? "";
  const pieces = [...body, trimEnd(last), last.slice(trimEnd(last).length)];
  const filled = pieces.map((piece, index) => {
    if (index % 2 === 1) return piece;
    return wrap(wrap(piece, { width: options.width }, encoding).replace(/ {2,}/g, " "), options, encoding);
  });
  return filled.join("");
}

/** Puts `prefix` before each line that is not blank, or `firstPrefix` before the first. */
export function indentLines(text: string, prefix: string, firstPrefix: string): string {
  const lines = splitLines(text).map((line, index) =>
    trim(line) ? (index ? prefix : firstPrefix) + line : line,
  );
  return lines.join("\n") + (text.endsWith("\n") ? "\n" : "");
}
