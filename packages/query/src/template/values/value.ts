import { parseDate } from "@amalgam/base/dates";
import { HgError, isHgError } from "@amalgam/base/errors";
import { parseInteger } from "@amalgam/config/values";
import { type Data, isList, isScalar, type Scalar } from "../../data/data.ts";
import { type DateField, FloatField, LossyText } from "../../data/fields.ts";
import { quote } from "../../syntax/escapes.ts";
import { parseError } from "../../syntax/tree.ts";
import type { Bindings, Scope } from "./scope.ts";

/** What an expression gives. Text is local. */
export type Value = Scalar | Structure;

export type Evaluator = (scope: Scope) => Value;

/** A value with parts, or with more than one presentation. Each kind allows some of these operations. */
export abstract class Structure {
  abstract text(scope: Scope): string;
  abstract data(scope: Scope): Data;
  abstract isTrue(): boolean;
  /** How errors speak of it. */
  protected abstract describe(): string;

  /** What `%` runs a template for. */
  rows(): readonly Bindings[] {
    throw parseError(`${this.describe()} is not iterable of mappings`);
  }

  /** The text of each part, for `join()`. */
  parts(_scope: Scope): readonly string[] {
    throw parseError(`${this.describe()} is not iterable`);
  }

  contains(_item: Value, _scope: Scope): boolean {
    throw parseError(`${this.describe()} is not iterable`);
  }

  /** What `get()` gives. */
  lookUp(_key: Value, _scope: Scope): Value {
    throw parseError(`${this.describe()} is not a dictionary`);
  }

  /** The bindings that the dot operator looks in, if it does not look up a key. */
  get record(): Bindings | undefined {
    return undefined;
  }

  /** The least part for -1, the greatest for 1. */
  extreme(_sign: 1 | -1): Value {
    throw parseError(`${this.describe()} is not iterable`);
  }

  filter(_keep: (part: Value) => boolean): Value {
    throw parseError(`${this.describe()} is not iterable`);
  }
}

export function textOf(value: Value, scope: Scope): string {
  if (typeof value === "string") return value;
  return value instanceof Structure ? value.text(scope) : textOfScalar(value);
}

export function textOfScalar(value: Scalar): string {
  if (value === null) return "";
  if (typeof value === "boolean") return value ? "True" : "False";
  return value instanceof LossyText ? value.local : String(value);
}

export function dataOf(value: Value, scope: Scope): Data {
  return value instanceof Structure ? value.data(scope) : value;
}

/** Empty text and empty lists are false. Every number is true. */
export function isTrue(value: Value): boolean {
  return value instanceof Structure ? value.isTrue() : value !== null && value !== false && value !== "";
}

export function integerOf(value: Value, scope: Scope, message = "not an integer"): number {
  const data = dataOf(value, scope);
  if (typeof data === "number" || typeof data === "boolean") return Math.trunc(Number(data));
  const integer = typeof data === "string" ? parseInteger(data) : undefined;
  if (integer === undefined) throw parseError(message);
  return integer;
}

/** A date, or text that spells one. `message` replaces the reason why it is neither. */
export function dateOf(value: Value, scope: Scope, message?: string): DateField {
  const data = dataOf(value, scope);
  if (isList(data) && data.length === 2) {
    const [time, offset] = data.map((part) => (part instanceof FloatField ? part.value : part));
    if (typeof time === "number" && typeof offset === "number") return { time, offset };
  }
  if (!isScalar(data) || typeof data === "number" || data === true) {
    throw parseError(message ?? "not a date tuple nor a string");
  }
  try {
    return parseDate(data ? textOfScalar(data) : "", scope.ui.env);
  } catch (error) {
    throw message && isHgError(error, "parse") ? parseError(message) : error;
  }
}

export function describeScalar(value: Scalar): string {
  if (value === null) return "None";
  return typeof value === "string" || value instanceof LossyText
    ? quote(textOfScalar(value))
    : textOfScalar(value);
}

export function nonZero(divisor: number): number {
  if (divisor === 0) throw new HgError("abort", "division by zero is not defined");
  return divisor;
}
