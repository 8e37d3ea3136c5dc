// Widths of local text on a terminal.
import { isAscii } from "./bytes.ts";
import type { Encoding } from "./encoding.ts";

function characterWidth(character: string, encoding: Encoding): number {
  const { eastAsianWidth }: typeof import("get-east-asian-width") = require("get-east-asian-width");
  return eastAsianWidth(character.codePointAt(0) ?? 0, { ambiguousAsWide: encoding.ambiguousIsWide });
}

export function columnWidth(local: string, encoding: Encoding): number {
  if (isAscii(local)) return local.length;
  let width = 0;
  for (const character of encoding.decode(local)) width += characterWidth(character, encoding);
  return width;
}

export function padToColumns(local: string, columns: number, encoding: Encoding): string {
  return local + " ".repeat(Math.max(0, columns - columnWidth(local, encoding)));
}

export interface TruncateOptions {
  /** Stands for what was cut, and counts towards the width. */
  readonly ellipsis?: string;
  /** Cuts the start instead of the end. */
  readonly fromStart?: boolean;
}

export function truncateToColumns(
  local: string,
  columns: number,
  encoding: Encoding,
  { ellipsis = "", fromStart = false }: TruncateOptions = {},
): string {
  if (columnWidth(local, encoding) <= columns) return local;
  let room = columns - ellipsis.length;
  if (room <= 0) return ellipsis.slice(0, Math.max(0, columns));
  const characters = [...encoding.decode(local)];
  const kept: string[] = [];
  for (const character of fromStart ? characters.reverse() : characters) {
    room -= isAscii(character) ? 1 : characterWidth(character, encoding);
    if (room < 0) break;
    kept.push(character);
  }
  return fromStart
    ? ellipsis + encoding.encode(kept.reverse().join(""))
    : encoding.encode(kept.join("")) + ellipsis;
}
