// How the text of a setting is read as each type. A parser gives undefined for text that is not of its type.
import { trim } from "@amalgam/base/strings";

export function parseBoolean(text: string): boolean | undefined {
  if (/^(1|yes|true|on|always)$/i.test(text)) return true;
  return /^(0|no|false|off|never)$/i.test(text) ? false : undefined;
}

export function parseInteger(text: string): number | undefined {
  return /^\s*[-+]?\d+(_\d+)*\s*$/.test(text) ? Number(text.replaceAll("_", "")) : undefined;
}

export function parseNumber(text: string): number | undefined {
  return /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text) ? Number(text) : undefined;
}

/** A size such as `42`, `1.5k` or `10 MB`. Units are powers of 1024. */
export function parseByteCount(text: string): number | undefined {
  const unit = /([kmg]?)b?$/i.exec(trim(text));
  if (!unit?.[0]) return parseInteger(text);
  const amount = parseNumber(trim(text).slice(0, unit.index));
  const power = ["", "k", "m", "g"].indexOf(unit[1].toLowerCase());
  return amount === undefined ? undefined : Math.trunc(amount * 1024 ** power);
}

/**
 * Splits at commas and white space. A double quote at the start of a word keeps them up to the closing
 * quote, and `\"` stands for a quote. A quote that is never closed is an ordinary character.
 */
export function parseList(text: string): string[] {
  const words = /"((?:\\"|[^"])*)(?<!\\)"|[^ \t-\r,]+/g;
  return [...text.matchAll(words)].map(([word, quoted]) => (quoted ?? word).replaceAll('\\"', '"'));
}
