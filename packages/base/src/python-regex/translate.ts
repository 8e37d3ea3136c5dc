// Flags are spelled out in the translation (`[aA]` for `a`, and so on) rather than handed to JavaScript:
// Python can scope them to a group, and it folds the case of ASCII letters only.

export interface RegexFlags {
  readonly ignoreCase?: boolean;
  readonly multiline?: boolean;
  readonly dotAll?: boolean;
  readonly verbose?: boolean;
}

export class RegexSyntaxError extends Error {
  /** Whether Python would accept the expression, which uses something that JavaScript lacks. */
  readonly isUnsupported: boolean;

  constructor(reason: string, position?: number, isUnsupported = false) {
    super(position === undefined ? reason : `${reason} at position ${position}`);
    this.isUnsupported = isUnsupported;
  }
}

export const CONTROL_ESCAPES: Readonly<Record<string, number>> = { a: 7, t: 9, n: 10, v: 11, f: 12, r: 13 };

const FLAG_NAMES: Readonly<Record<string, keyof RegexFlags>> = {
  i: "ignoreCase",
  m: "multiline",
  s: "dotAll",
  x: "verbose",
};

/** As they are written inside brackets. JavaScript's own `\s` would take in byte 0xa0. */
const CLASS_ESCAPES: Readonly<Record<string, string>> = {
  d: "\\d",
  D: "\\D",
  w: "\\w",
  W: "\\W",
  s: "\\t-\\r ",
  S: "\\x00-\\x08\\x0e-\\x1f!-\\xff",
};

const ANCHOR_ESCAPES: Readonly<Record<string, string>> = { A: "^", Z: "$", b: "\\b", B: "\\B" };

function spell(code: number): string {
  const character = String.fromCharCode(code);
  return /[a-zA-Z_]/.test(character) ? character : `\\x${code.toString(16).padStart(2, "0")}`;
}

/** The ranges of the other case of the ASCII letters from `low` to `high`. */
function otherCase(low: number, high: number): string {
  const shifted = (first: number, last: number, shift: number) => {
    const [from, to] = [Math.max(low, first), Math.min(high, last)];
    return from > to ? "" : `${spell(from + shift)}-${spell(to + shift)}`;
  };
  return shifted(0x41, 0x5a, 0x20) + shifted(0x61, 0x7a, -0x20);
}

function withFlags(flags: RegexFlags, letters: string, value: boolean): RegexFlags {
  const names = [...letters].flatMap((letter) => FLAG_NAMES[letter] ?? []);
  return { ...flags, ...Object.fromEntries(names.map((name) => [name, value])) };
}

class Translator {
  needsCaseFlag = false;
  private at = 0;
  private groupCount = 0;
  private readonly groupNames = new Set<string>();

  constructor(
    private readonly pattern: string,
    private flags: RegexFlags,
  ) {}

  translate(): string {
    const source = this.alternatives();
    if (this.at < this.pattern.length) throw new RegexSyntaxError("unbalanced parenthesis", this.at);
    return source;
  }

  /** Consumes what a sticky expression matches here. */
  private take(expression: RegExp): RegExpExecArray | null {
    expression.lastIndex = this.at;
    const match = expression.exec(this.pattern);
    if (match) this.at += match[0].length;
    return match;
  }

  private alternatives(): string {
    let source = "";
    let last: "nothing" | "item" | "repeat" = "nothing";
    for (;;) {
      if (this.take(/\(\?#[^)]*\)/y) || (this.flags.verbose && this.take(/[ \t-\r]+|#[^\n]*/y))) continue;
      const start = this.at;
      if (start === this.pattern.length || this.pattern[start] === ")") return source;
      const repeat = this.repeat();
      if (repeat === undefined) {
        const anchor = this.anchor();
        source += anchor ?? this.item();
        last = anchor === undefined ? "item" : "nothing";
      } else if (last === "item") {
        source += repeat;
        last = "repeat";
      } else throw new RegexSyntaxError(last === "repeat" ? "multiple repeat" : "nothing to repeat", start);
    }
  }

  private repeat(): string | undefined {
    const start = this.at;
    const match = this.take(/(?:[*+?]|\{(?:(\d+)|(\d*),(\d*))\})([?+]?)/y);
    if (!match) return undefined;
    const [whole, , least, most, manner] = match;
    if (manner === "+") throw new RegexSyntaxError("possessive quantifiers are not supported", start, true);
    if (least === undefined) return whole;
    if (most !== "" && Number(least) > Number(most)) {
      throw new RegexSyntaxError("min repeat greater than max repeat", start + 1);
    }
    return `{${Number(least)},${most}}${manner}`;
  }

  /** Anything that cannot be repeated. */
  private anchor(): string | undefined {
    const match = this.take(/[|^$]|\\([AZbB])|\(\?([aiLmsux]+)\)/y);
    if (!match) return undefined;
    if (match[1]) return ANCHOR_ESCAPES[match[1]];
    if (match[2]) {
      this.flags = withFlags(this.flags, match[2], true);
      return "";
    }
    if (match[0] === "^") return this.flags.multiline ? "(?<![^\\n])" : "^";
    if (match[0] === "$") return this.flags.multiline ? "(?![^\\n])" : "(?=\\n?$)";
    return "|";
  }

  private item(): string {
    const start = this.at;
    const character = this.pattern[this.at++];
    if (character === ".") return this.flags.dotAll ? "[^]" : "[^\\n]";
    if (character === "[") return this.characterSet(start);
    if (character === "(") return this.group(start);
    if (character !== "\\") return this.literal(character.charCodeAt(0));
    const reference = this.take(/(?![0-7]{3})[1-9]\d?/y);
    if (reference) {
      if (Number(reference[0]) <= this.groupCount) return this.backReference(`\\${reference[0]}`);
      throw new RegexSyntaxError(`invalid group reference ${reference[0]}`, start + 1);
    }
    const escaped = this.escape(start);
    return typeof escaped === "string" ? `[${escaped}]` : this.literal(escaped);
  }

  private literal(code: number): string {
    const other = this.flags.ignoreCase ? otherCase(code, code) : "";
    return other ? `[${spell(code)}${other}]` : spell(code);
  }

  private backReference(source: string): string {
    if (this.flags.ignoreCase) this.needsCaseFlag = true;
    return `(?:${source})`;
  }

  /** What follows a backslash: a byte, or a class as it is written inside brackets. */
  private escape(start: number): number | string {
    const number = this.take(/x([0-9a-fA-F]{2})|[0-7]{1,3}/y);
    if (number) {
      const code = number[1] ? Number.parseInt(number[1], 16) : Number.parseInt(number[0], 8);
      if (code <= 0xff) return code;
      throw new RegexSyntaxError(`octal escape value \\${number[0]} outside of range 0-0o377`, start);
    }
    const character = this.pattern[this.at++];
    if (character === undefined) throw new RegexSyntaxError("bad escape (end of pattern)", start);
    if (character === "x") throw new RegexSyntaxError("incomplete escape \\x", start);
    const known = character === "b" ? 8 : (CLASS_ESCAPES[character] ?? CONTROL_ESCAPES[character]);
    if (known !== undefined) return known;
    if (/[a-zA-Z0-9]/.test(character)) throw new RegexSyntaxError(`bad escape \\${character}`, start);
    return character.charCodeAt(0);
  }

  private characterSet(start: number): string {
    const member = () => {
      const character = this.pattern[this.at++];
      if (character === undefined) throw new RegexSyntaxError("unterminated character set", start);
      return character === "\\" ? this.escape(this.at - 1) : character.charCodeAt(0);
    };
    let source = this.take(/\^/y) ? "[^" : "[";
    do {
      const rangeStart = this.at;
      const low = member();
      const high = this.take(/-(?!\])/y) ? member() : undefined;
      if (typeof low === "string" && high === undefined) {
        source += low;
        continue;
      }
      const last = high ?? low;
      if (typeof low === "string" || typeof last === "string" || last < low) {
        const range = this.pattern.slice(rangeStart, this.at);
        throw new RegexSyntaxError(`bad character range ${range}`, rangeStart);
      }
      source += `${spell(low)}-${spell(last)}${this.flags.ignoreCase ? otherCase(low, last) : ""}`;
    } while (!this.take(/\]/y));
    return `${source}]`;
  }

  private group(start: number): string {
    const reference = this.take(/\?P=(\w+)\)/y);
    if (reference) {
      if (this.groupNames.has(reference[1])) return this.backReference(`\\k<${reference[1]}>`);
      throw new RegexSyntaxError(`unknown group name '${reference[1]}'`, start + 4);
    }
    const outerFlags = this.flags;
    const opening = this.groupOpening(start);
    const body = this.alternatives();
    this.flags = outerFlags;
    if (!this.take(/\)/y)) throw new RegexSyntaxError("missing ), unterminated subpattern", start);
    return `${opening}${body})`;
  }

  private groupOpening(start: number): string {
    const lookAround = this.take(/\?<?[=!]/y);
    if (lookAround) return `(${lookAround[0]}`;
    const scoped = this.take(/\?([aiLmsux]*)(?:-([imsx]+))?:/y);
    if (scoped) {
      this.flags = withFlags(withFlags(this.flags, scoped[1], true), scoped[2] ?? "", false);
      return "(?:";
    }
    const name = this.take(/\?P<([a-zA-Z_]\w*)>/y)?.[1];
    if (name === undefined && this.pattern[this.at] === "?") throw this.unknownExtension(start);
    this.groupCount++;
    if (name === undefined) return "(";
    this.groupNames.add(name);
    return `(?<${name}>`;
  }

  private unknownExtension(start: number): RegexSyntaxError {
    const kind = this.pattern[this.at + 1];
    if (kind === "(") return new RegexSyntaxError("conditional groups are not supported", start, true);
    if (kind === ">") return new RegexSyntaxError("atomic groups are not supported", start, true);
    if (kind === undefined) return new RegexSyntaxError("unexpected end of pattern", start + 2);
    return new RegexSyntaxError(`unknown extension ?${kind}`, start + 1);
  }
}

/** Translates an expression, given as a byte string, into JavaScript's dialect. */
export function translateRegex(pattern: string, flags: RegexFlags): { source: string; flags: string } {
  const translator = new Translator(pattern, flags);
  const source = translator.translate();
  return { source, flags: translator.needsCaseFlag ? "i" : "" };
}
