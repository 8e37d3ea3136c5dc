// Users write regular expressions in Python's dialect, and Mercurial applies them to bytes.
import { fromByteString, toByteString } from "./bytes.ts";
import { expandReplacement } from "./python-regex/replacement.ts";
import { type RegexFlags, RegexSyntaxError, translateRegex } from "./python-regex/translate.ts";

export { type RegexFlags, RegexSyntaxError };

/** A compiled expression. Its methods take and give ordinary (byte-round-trip) strings. */
export class PythonRegex {
  /** For searching byte strings (`toByteString`, or a buffer read as Latin-1) directly. */
  readonly source: string;
  /** The JavaScript flags that `source` needs. */
  readonly flags: string;
  private readonly searcher: RegExp;

  /** Throws a `RegexSyntaxError` with Python's wording, or naming what cannot be translated. */
  constructor(pattern: string, flags: RegexFlags = {}) {
    ({ source: this.source, flags: this.flags } = translateRegex(toByteString(pattern), flags));
    try {
      this.searcher = this.toRegExp();
    } catch (error) {
      throw new RegexSyntaxError(String(error).replace(/^.*: /s, "").toLowerCase());
    }
  }

  /** A new expression over byte strings, with further JavaScript flags such as `g` or `y`. */
  toRegExp(moreFlags = ""): RegExp {
    return new RegExp(this.source, this.flags + moreFlags);
  }

  /** Whether it matches anywhere in the text. */
  test(text: string): boolean {
    return this.searcher.test(toByteString(text));
  }

  /** The first match and its groups, by number and by name. */
  search(text: string): RegexMatch | undefined {
    const match = this.searcher.exec(toByteString(text));
    if (!match) return undefined;
    const decode = (group: string | undefined) => group && fromByteString(group);
    const named = Object.entries(match.groups ?? {}).map(([name, group]) => [name, decode(group)] as const);
    return { groups: match.map(decode), named: new Map(named) };
  }

  /** Replaces every match. The replacement may hold `\1`, `\g<name>` and escapes such as `\n`. */
  replace(text: string, replacement: string): string {
    const groupCount = (new RegExp(`${this.source}|`).exec("")?.length ?? 1) - 1;
    const expand = expandReplacement(toByteString(replacement), groupCount);
    const bytes = toByteString(text);
    let result = "";
    let done = 0;
    for (const match of bytes.matchAll(this.toRegExp("g"))) {
      result += bytes.slice(done, match.index) + expand(match);
      done = match.index + match[0].length;
    }
    return fromByteString(result + bytes.slice(done));
  }
}

export interface RegexMatch {
  /** The whole match, then each group. One that took no part is undefined. */
  readonly groups: readonly (string | undefined)[];
  readonly named: ReadonlyMap<string, string | undefined>;
}

/** Makes text match itself in Python's dialect. */
export function escapeRegex(text: string): string {
  return text.replace(/[()[\]{}?*+\-|^$\\.&~# \t-\r]/g, "\\$&");
}
