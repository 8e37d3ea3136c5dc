// The patterns that names and messages are matched with: `re:…`, `literal:…` or plain text.
import type { Encoding } from "@amalgam/base/encoding";
import { PythonRegex, type RegexFlags, RegexSyntaxError } from "@amalgam/base/python-regex";
import { parseError } from "./tree.ts";

export interface TextPattern {
  /** The local text to match, unless this is a regular expression. */
  readonly literal: string | undefined;
  matches(stored: string): boolean;
}

/** Compiles a user's expression. `describe` makes the error's message from the reason. */
export function compileRegex(
  pattern: string,
  describe: (reason: string) => string,
  flags?: RegexFlags,
): PythonRegex {
  try {
    return new PythonRegex(pattern, flags);
  } catch (error) {
    throw error instanceof RegexSyntaxError ? parseError(describe(error.message)) : error;
  }
}

export function regexIn(pattern: string, flags?: RegexFlags): PythonRegex | undefined {
  if (!pattern.startsWith("re:")) return undefined;
  return compileRegex(pattern.slice(3), (reason) => `invalid regular expression: ${reason}`, flags);
}

export function literalIn(pattern: string): string {
  return pattern.replace(/^literal:/, "");
}

/** Matches a whole name, or with a regular expression any part of one. */
export function namePattern(pattern: string, encoding: Encoding): TextPattern {
  const regex = regexIn(pattern);
  if (regex) return { literal: undefined, matches: (stored) => regex.test(encoding.toLocal(stored)) };
  const literal = literalIn(pattern);
  return { literal, matches: (stored) => encoding.toLocal(stored) === literal };
}

/** Finds local text in stored text, whatever the case of either. */
export function substringTest(local: string, encoding: Encoding): (stored: string) => boolean {
  const wanted = encoding.decode(local).toLowerCase();
  return (stored) => stored.toLowerCase().includes(wanted);
}

/** Matches any part of stored text, ignoring case. */
export function searchPattern(pattern: string, encoding: Encoding): (stored: string) => boolean {
  const regex = regexIn(pattern, { ignoreCase: true });
  return regex
    ? (stored) => regex.test(encoding.toLocal(stored))
    : substringTest(literalIn(pattern), encoding);
}
