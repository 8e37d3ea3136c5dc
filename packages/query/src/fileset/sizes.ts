import { splitOnce, trim } from "@amalgam/base/strings";
import { parseByteCount } from "@amalgam/config/values";
import { parseError } from "../syntax/tree.ts";

function byteCount(text: string): number {
  const count = parseByteCount(text);
  if (count === undefined) throw parseError(`couldn't parse size: ${text}`);
  return count;
}

/** The largest size that would be written so: `1k` reaches to 2047 bytes, and `1.5k` to just under `1.6k`. */
function largestWrittenAs(text: string): number {
  const [, number, decimals = "", unit] = /^(\d*(?:\.(\d*))?)\s*([a-z]+)$/i.exec(text) ?? [];
  if (unit === undefined) return byteCount(text);
  return Math.floor((Number(number) + 10 ** -decimals.length) * byteCount(`1${unit}`)) - 1;
}

/** A test for sizes such as `1k`, `< 20k` or `4k - 1MB`. */
export function sizeTest(expression: string): (size: number) => boolean {
  const text = trim(expression);
  const [low, high] = splitOnce(text, "-");
  const comparison = high === undefined ? /^[<>]=?/.exec(text)?.[0] : undefined;
  const limit = byteCount(low.slice(comparison?.length ?? 0));
  if (comparison === "<") return (size) => size < limit;
  if (comparison === "<=") return (size) => size <= limit;
  if (comparison === ">") return (size) => size > limit;
  if (comparison === ">=") return (size) => size >= limit;
  const largest = high === undefined ? largestWrittenAs(text) : byteCount(high);
  return (size) => size >= limit && size <= largest;
}
