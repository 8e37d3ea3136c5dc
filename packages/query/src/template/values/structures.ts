// The kinds of template value that are not collections.
import { compareText, fromByteString, toByteString } from "@amalgam/base/bytes";
import type { Data, Scalar } from "../../data/data.ts";
import { type DateField, LossyText } from "../../data/fields.ts";
import { parseError } from "../../syntax/tree.ts";
import type { Bindings, Scope } from "./scope.ts";
import { dataOf, describeScalar, isTrue, Structure, textOf, textOfScalar, type Value } from "./value.ts";

export function extremeOf<Item extends string | number | Scalar>(items: readonly Item[], sign: 1 | -1): Item {
  if (items.length === 0) throw parseError("empty sequence");
  const compare = (left: Item, right: Item) =>
    typeof left === "number" && typeof right === "number"
      ? left - right
      : compareText(textOfScalar(left), textOfScalar(right));
  return items.reduce((best, item) => (sign * compare(item, best) > 0 ? item : best));
}

class PlainValue extends Structure {
  constructor(protected readonly value: Scalar) {
    super();
  }

  text(): string {
    return textOfScalar(this.value);
  }

  data(): Data {
    return this.value;
  }

  isTrue(): boolean {
    return isTrue(this.value);
  }

  protected describe(): string {
    return describeScalar(this.value);
  }
}

/** Text, as a sequence of bytes. */
class PlainText extends PlainValue {
  override parts(): string[] {
    return [...toByteString(this.text())].map(fromByteString);
  }

  override contains(item: Value, scope: Scope): boolean {
    return toByteString(this.text()).includes(toByteString(textOf(item, scope)));
  }

  override extreme(sign: 1 | -1): Value {
    if (this.value === "") throw parseError("empty string");
    return extremeOf(this.parts(), sign);
  }

  override filter(): Value {
    throw parseError(`${this.describe()} is not filterable`);
  }
}

/** Any value as a structure, so that an operation either works on it or says why not. */
export function structureOf(value: Value): Structure {
  if (value instanceof Structure) return value;
  return typeof value === "string" || value instanceof LossyText
    ? new PlainText(value)
    : new PlainValue(value);
}

/** Nothing, which can still be mapped over: the result of a search that failed. */
export class NoMatch extends PlainValue {
  constructor() {
    super(null);
  }

  override rows(): Bindings[] {
    return [];
  }
}

export class DateValue extends Structure {
  /** @param separator What stands between the time and the offset. A changeset's `{date}` has always had `.0`. */
  constructor(
    private readonly date: DateField,
    private readonly separator = " ",
  ) {
    super();
  }

  text(): string {
    return this.data().join(this.separator);
  }

  data(): number[] {
    return [Math.trunc(this.date.time), this.date.offset];
  }

  isTrue(): boolean {
    return true;
  }

  override get record(): Bindings {
    const [unixtime, tzoffset] = this.data();
    return { fields: { unixtime, tzoffset } };
  }

  override rows(): Bindings[] {
    return [this.record];
  }

  protected describe(): string {
    return "date";
  }
}

/** One member of a collection. It acts as its value, and keeps the names that it has in the collection. */
export class Member extends Structure {
  constructor(
    private readonly value: Value,
    private readonly bindings: Bindings,
  ) {
    super();
  }

  text(scope: Scope): string {
    return textOf(this.value, scope);
  }

  data(scope: Scope): Data {
    return dataOf(this.value, scope);
  }

  isTrue(): boolean {
    return isTrue(this.value);
  }

  override get record(): Bindings {
    return this.bindings;
  }

  override rows(): Bindings[] {
    return [this.bindings];
  }

  override parts(scope: Scope): readonly string[] {
    return structureOf(this.value).parts(scope);
  }

  override contains(item: Value, scope: Scope): boolean {
    return structureOf(this.value).contains(item, scope);
  }

  override lookUp(key: Value, scope: Scope): Value {
    return structureOf(this.value).lookUp(key, scope);
  }

  override extreme(sign: 1 | -1): Value {
    return structureOf(this.value).extreme(sign);
  }

  override filter(keep: (part: Value) => boolean): Value {
    return structureOf(this.value).filter(keep);
  }

  protected describe(): string {
    return "item";
  }
}

/** The result of `%`: one piece of text for each row. */
export class Pieces extends Structure {
  constructor(private readonly pieces: readonly string[]) {
    super();
  }

  text(): string {
    return this.pieces.join("");
  }

  data(): Data {
    return this.pieces;
  }

  isTrue(): boolean {
    return this.pieces.length > 0;
  }

  override rows(): never {
    throw parseError("list of strings is not mappable");
  }

  override parts(): readonly string[] {
    return this.pieces;
  }

  override contains(item: Value, scope: Scope): boolean {
    return this.pieces.includes(textOf(item, scope));
  }

  override lookUp(): never {
    throw parseError("not a dictionary");
  }

  override extreme(sign: 1 | -1): Value {
    return extremeOf(this.pieces, sign);
  }

  override filter(keep: (part: Value) => boolean): Value {
    return new Pieces(this.pieces.filter(keep));
  }

  protected describe(): string {
    return "list of strings";
  }
}
