// Which files are large. The rules are a small part of the fileset language, judged by path and size alone.
import { HgError, isHgError, parseConfig, platform, type Repository } from "amalgam-hg";

export type LargeFileTest = (path: string, size: number) => boolean;

const TOKEN = /\s*(?:([-(),:|&+!])|r?(["'])((?:\\.|(?!\2)[^\\])*)\2|([\w.*{}[\]?/\\\u0080-\uffff]+))/sy;
const OPERATOR_WORDS = new Map([
  ["and", "&"],
  ["or", "|"],
  ["not", "!"],
]);

interface Token {
  readonly operator?: string;
  readonly text?: string;
}

function tokenize(rule: string): Token[] {
  const tokens: Token[] = [];
  const pattern = new RegExp(TOKEN);
  while (rule.slice(pattern.lastIndex).trim() !== "") {
    const location = pattern.lastIndex;
    const match = pattern.exec(rule);
    if (!match) throw new HgError("parse", "syntax error", { location });
    const [, operator, , quoted, word] = match;
    tokens.push({
      operator: operator ?? OPERATOR_WORDS.get(word),
      text: quoted?.replace(/\\(["'\\])/g, "$1") ?? word,
    });
  }
  return tokens;
}

/** A size, and how much larger one can be that is written the same: `1k` reaches to 2047. */
function parseSize(text: string): { bytes: number; slack: number } {
  const [, number, decimals = "", letter] = /^\s*(\d+(?:\.(\d*))?)\s*([kmg]?)b?\s*$/i.exec(text) ?? [];
  if (number === undefined) throw new HgError("parse", `couldn't parse size: ${text}`);
  const unit = 1024 ** (letter ? "kmg".indexOf(letter.toLowerCase()) + 1 : 0);
  return {
    bytes: Math.floor(Number(number) * unit),
    slack: Math.max(0, Math.floor(unit / 10 ** decimals.length) - 1),
  };
}

function sizeTest(expression: string): LargeFileTest {
  const [, comparison, low, high] = /^\s*([<>]=?|)([^-]*)(?:-(.*))?$/s.exec(expression) ?? [];
  const { bytes, slack } = parseSize(low);
  if (comparison === "<") return (_, size) => size < bytes;
  if (comparison === "<=") return (_, size) => size <= bytes;
  if (comparison === ">") return (_, size) => size > bytes;
  if (comparison === ">=") return (_, size) => size >= bytes;
  const largest = high === undefined ? bytes + slack : parseSize(high).bytes;
  return (_, size) => size >= bytes && size <= largest;
}

function patternTest(pattern: string): LargeFileTest {
  if (pattern.startsWith("path:")) {
    const folder = pattern.slice("path:".length);
    return (path) => path === folder || path.startsWith(`${folder}/`);
  }
  if (!pattern.startsWith("**")) {
    throw new HgError("parse", `unsupported file pattern: ${pattern}`, {
      hint: 'paths must be prefixed with "path:"',
    });
  }
  const reserved = /[*{}[\]?/\\]/.exec(pattern.slice(2))?.[0];
  if (reserved) throw new HgError("parse", `reserved character: ${reserved}`);
  return (path) => path.endsWith(pattern.slice(2));
}

class RuleParser {
  constructor(private readonly tokens: Token[]) {}

  whole(): LargeFileTest {
    const test = this.union();
    if (this.tokens.length > 0) throw new HgError("parse", "invalid token");
    return test;
  }

  private takes(...operators: string[]): string | undefined {
    return operators.includes(this.tokens[0]?.operator ?? "") ? this.tokens.shift()?.operator : undefined;
  }

  private text(): string {
    const token = this.tokens.shift();
    if (token?.text === undefined || token.operator)
      throw new HgError("parse", `not a prefix: ${token?.operator ?? "end"}`);
    return token.text;
  }

  private closed(test: LargeFileTest): LargeFileTest {
    if (!this.takes(")")) throw new HgError("parse", "missing closing parenthesis");
    return test;
  }

  private union(): LargeFileTest {
    const tests = [this.intersection()];
    while (this.takes("|", "+")) tests.push(this.intersection());
    return (path, size) => tests.some((test) => test(path, size));
  }

  private intersection(): LargeFileTest {
    const terms = [{ test: this.operand(), wanted: true }];
    for (let operator = this.takes("&", "-"); operator; operator = this.takes("&", "-")) {
      terms.push({ test: this.operand(), wanted: operator === "&" });
    }
    return (path, size) => terms.every(({ test, wanted }) => test(path, size) === wanted);
  }

  private operand(): LargeFileTest {
    if (this.takes("(")) return this.closed(this.union());
    if (this.takes("!")) {
      const test = this.operand();
      return (path, size) => !test(path, size);
    }
    const name = this.text();
    if (this.takes(":")) return patternTest(`${name}:${this.text()}`);
    if (!this.takes("(")) return patternTest(name);
    if (name === "size") return this.closed(sizeTest(this.text()));
    if (name !== "all" && name !== "none") throw new HgError("parse", `unknown identifier: ${name}`);
    return this.closed(() => name === "all");
  }
}

export function compileRule(rule: string): LargeFileTest {
  return new RuleParser(tokenize(rule)).whole();
}

/** Under `[track]`, the first key that matches a file decides, by its value. */
function compileRulesFile(contents: Uint8Array): LargeFileTest {
  const items = parseConfig(contents, ".hglfs").items("track");
  try {
    const rules = items.map((item) => item.map(compileRule));
    return (path, size) => rules.find(([matches]) => matches(path, size))?.[1](path, size) ?? false;
  } catch (error) {
    if (!isHgError(error, "parse")) throw error;
    throw new HgError("abort", `parse error in .hglfs: ${error.message}`, { hint: error.hint });
  }
}

export function readRules({ root, config }: Repository): LargeFileTest {
  const file = platform.paths.join(root, ".hglfs");
  if (platform.files.exists(file)) return compileRulesFile(platform.files.read(file));
  const isTracked = compileRule(config.string("lfs", "track") || "none()");
  const threshold = parseSize(config.string("lfs", "threshold") || "0").bytes;
  return (path, size) => isTracked(path, size) || (threshold > 0 && size > threshold);
}
