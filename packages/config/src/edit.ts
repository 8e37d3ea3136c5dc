import { toBytes } from "@amalgam/base/bytes";
import { readFileIfExists, realPath, replaceFile } from "@amalgam/base/platform/files";
import { makeDirectories } from "@amalgam/base/platform/folders";
import { dirname } from "@amalgam/base/platform/paths";
import { decodeUserFile } from "@amalgam/base/user-files";
import { parseHgrc } from "./grammar.ts";

export type Item = readonly [section: string, name: string, value: string];

/** The text of an hgrc with one item set. Comments, layout and line ends stay as they are. */
export function withItem(text: string, file: string, [section, name, value]: Item): string {
  const lineEnd = /\r\n|\r|\n/.exec(text)?.[0] ?? "\n";
  const lines =
    text.match(/[^\r\n]*(\r\n|\r|\n)|[^\r\n]+/g)?.map((line) => line.replace(/(?<![\r\n])$/, lineEnd)) ?? [];
  const newLine = `${`${name} = ${value}`.trimEnd().replaceAll("\n", `${lineEnd}  `)}${lineEnd}`;
  const inSection = parseHgrc(text, file).filter(
    (statement) => "section" in statement && statement.section === section,
  );
  const existing = inSection.findLast((statement) => "name" in statement && statement.name === name);
  const last = inSection.at(-1);
  if (existing) {
    const replaced = lines.slice(
      existing.line - 1,
      existing.kind === "set" ? existing.lastLine : existing.line,
    );
    lines.splice(
      existing.line - 1,
      replaced.length,
      newLine,
      ...replaced.filter((line) => /^[;#]/.test(line)),
    );
  } else if (last) {
    lines.splice(last.kind === "set" ? last.lastLine : last.line, 0, newLine);
  } else {
    lines.push(lines.at(-1)?.trim() ? lineEnd : "", `[${section}]${lineEnd}`, newLine);
  }
  return lines.join("");
}

/** The text in the encoding that a byte-order mark shows the file to have had. */
function encodedLike(original: Buffer, text: string): Buffer {
  const marked = `\ufeff${text}`;
  if (original[0] === 0xff && original[1] === 0xfe) return Buffer.from(marked, "utf16le");
  if (original[0] === 0xfe && original[1] === 0xff) return Buffer.from(marked, "utf16le").swap16();
  return toBytes(original.toString("utf8", 0, 3) === "\ufeff" ? marked : text);
}

/** Sets items in a file, which is made if need be. A symbolic link is followed, not replaced. */
export function setItemsInFile(file: string, items: readonly Item[]): void {
  const original = readFileIfExists(file);
  const text = items.reduce(
    (edited, item) => withItem(edited, file, item),
    original ? decodeUserFile(original, file) : "",
  );
  makeDirectories(dirname(file));
  replaceFile(original ? realPath(file) : file, encodedLike(original ?? Buffer.alloc(0), text));
}
