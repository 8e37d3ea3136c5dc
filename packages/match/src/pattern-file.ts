// The format of .hgignore, which `include:` and `subinclude:` files share.
import { toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { readFile } from "@amalgam/base/platform/files";
import { splitLines, trim, trimEnd } from "@amalgam/base/strings";
import { isSystemError } from "@amalgam/base/system-errors";
import { decodeUserFile } from "@amalgam/base/user-files";
import type { Pattern, PatternKind } from "./pattern.ts";

const SYNTAXES: ReadonlyMap<string, PatternKind> = new Map([
  ["re", "relre"],
  ["regexp", "relre"],
  ["glob", "relglob"],
  ["rootglob", "rootglob"],
  ["include", "include"],
  ["subinclude", "subinclude"],
]);

export interface PatternLine extends Pattern {
  readonly lineNumber: number;
}

function withoutComment(line: string): string {
  if (!line.includes("#")) return line;
  const [beforeComment] = /^(?:\\.?|[^\\#])*/s.exec(line) ?? [line];
  return beforeComment.replaceAll("\\#", "#");
}

function parseLine(line: string, syntax: PatternKind): Pattern {
  const prefix = line.slice(0, Math.max(0, line.indexOf(":")));
  const kind = prefix === "relre" || prefix === "relglob" ? prefix : SYNTAXES.get(prefix);
  return kind ? { kind, text: line.slice(prefix.length + 1) } : { kind: syntax, text: line };
}

export function readPatternFile(path: string, warn?: (message: string) => void): PatternLine[] {
  const patterns: PatternLine[] = [];
  let syntax: PatternKind = "relre";
  for (const [index, rawLine] of splitLines(decodeUserFile(readFile(path), path)).entries()) {
    const line = trimEnd(withoutComment(rawLine));
    if (line.startsWith("syntax:")) {
      const name = trim(line.slice("syntax:".length));
      if (!SYNTAXES.has(name)) warn?.(`${path}: ignoring invalid syntax '${name}'\n`);
      syntax = SYNTAXES.get(name) ?? syntax;
    } else if (line !== "") patterns.push({ ...parseLine(line, syntax), lineNumber: index + 1 });
  }
  return patterns;
}

/** The patterns in a `listfile:` or `listfile0:`. `name` is the file as the user gave it. */
export function readListFile(path: string, name: string, isNulSeparated: boolean): string[] {
  try {
    const contents = readFile(path);
    const items = isNulSeparated ? toText(contents).split("\0") : splitLines(decodeUserFile(contents, name));
    return items.filter((item) => item !== "");
  } catch (error) {
    throw isSystemError(error) ? new HgError("abort", `unable to read file list (${name})`) : error;
  }
}
