// An operator-precedence parser, which revsets and templates each give a grammar and a source of tokens.
import { HgError, isHgError } from "@amalgam/base/errors";
import { branch, type Expression, MAX_HEIGHT, NOTHING, tooDeep } from "./tree.ts";

export interface Token {
  readonly type: string;
  /** The offset in bytes. */
  readonly position: number;
  /** What the token stands for, if it is an operand by itself. */
  readonly operand?: Expression;
}

/** The roles of an operator, each as the type of the node that it makes. */
export interface Operator {
  /** How tightly it binds to what is on its left. */
  readonly strength: number;
  readonly alone?: string;
  readonly prefix?: string;
  /** How tightly the prefix form binds, if not by `strength`. */
  readonly prefixStrength?: number;
  readonly infix?: string;
  readonly suffix?: string;
  /** The token that ends the right operand of a bracket. */
  readonly closer?: string;
  /** Whether `a op b op c` is one node of three children. */
  readonly chains?: boolean;
}

export type Grammar = ReadonlyMap<string, Operator>;

export function syntaxError(message: string, position: number): HgError {
  return new HgError("parse", message, { location: position });
}

/** Adds a hint that points at the place of a syntax error. `shown` gives the text and the caret's column. */
export function withCaret(error: unknown, shown: (position: number) => [string, number]): unknown {
  if (!isHgError(error, "parse") || typeof error.location !== "number") return error;
  const [text, column] = shown(error.location);
  const hint = `${text}\n${" ".repeat(column + 1)}^ here`;
  return new HgError("parse", error.message, { location: error.location, hint });
}

class Parser {
  current: Token;

  constructor(
    private readonly grammar: Grammar,
    private readonly nextToken: () => Token,
    private depth: number,
  ) {
    if (depth > MAX_HEIGHT) throw tooDeep();
    this.current = nextToken();
  }

  expression(strength: number): Expression {
    if (++this.depth > MAX_HEIGHT) throw tooDeep();
    let left = this.operand();
    for (;;) {
      const operator = this.grammar.get(this.current.type);
      if (!operator || operator.strength <= strength) break;
      left = this.extend(left, operator);
    }
    this.depth--;
    return left;
  }

  private advance(): Token {
    const token = this.current;
    if (token.type !== "end") this.current = this.nextToken();
    return token;
  }

  private get atOperand(): boolean {
    const operator = this.grammar.get(this.current.type);
    return Boolean(this.current.operand ?? operator?.alone ?? operator?.prefix);
  }

  private operand(): Expression {
    const token = this.advance();
    if (token.operand) return token.operand;
    const operator = this.grammar.get(token.type);
    if (operator?.alone && !this.atOperand) return branch(operator.alone, []);
    if (!operator?.prefix) throw syntaxError(`not a prefix: ${token.type}`, token.position);
    return branch(operator.prefix, [this.right(operator, operator.prefixStrength ?? operator.strength)]);
  }

  private extend(left: Expression, operator: Operator): Expression {
    this.advance();
    if (operator.suffix && !this.atOperand) return branch(operator.suffix, [left]);
    const operands = [left, this.right(operator, operator.strength)];
    while (operator.chains && this.grammar.get(this.current.type)?.infix === operator.infix) {
      this.advance();
      operands.push(this.expression(operator.strength));
    }
    return branch(operator.infix ?? "", operands);
  }

  private right({ closer }: Operator, strength: number): Expression {
    if (!closer) return this.expression(strength);
    const inner = this.current.type === closer ? NOTHING : this.expression(1);
    if (this.current.type !== closer) {
      throw syntaxError(`unexpected token: ${this.current.type}`, this.current.position);
    }
    this.advance();
    return inner;
  }
}

/** Parses one expression, which must reach the `end` token. */
export function parseExpression(grammar: Grammar, nextToken: () => Token, depth = 0): Expression {
  const parser = new Parser(grammar, nextToken, depth);
  const expression = parser.expression(0);
  if (parser.current.type !== "end") throw syntaxError("invalid token", parser.current.position);
  return expression;
}
