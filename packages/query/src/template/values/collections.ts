// Lists, dictionaries and rows as template values.
import { parseInteger } from "@amalgam/config/values";
import { type Data, isList, isMap, isScalar, type Scalar } from "../../data/data.ts";
import { DictionaryField, type Field, ListField, RowsField } from "../../data/fields.ts";
import { parseError } from "../../syntax/tree.ts";
import type { Bindings, Scope } from "./scope.ts";
import { DateValue, extremeOf, Member } from "./structures.ts";
import { dataOf, Structure, textOf, type Value } from "./value.ts";

/** How a collection presents its entries. In a list, an entry's key is its value. */
export interface Presentation {
  /** The names that an entry has inside `%`. */
  bind(key: Value, value: Value): Bindings;
  /** An entry's text inside `join()`, if not its key. */
  part?(key: Value, value: Value, scope: Scope): string;
  /** The text of the whole, if not the parts with spaces between. */
  text?(scope: Scope): string;
}

type Entry = readonly [key: Value, value: Value];

export class Collection extends Structure {
  private byKey: Map<string, Entry> | undefined;

  constructor(
    private readonly entries: readonly Entry[],
    private readonly isDictionary: boolean,
    private readonly presentation: Presentation,
  ) {
    super();
  }

  text(scope: Scope): string {
    return this.presentation.text?.(scope) ?? this.parts(scope).join(" ");
  }

  data(scope: Scope): Data {
    if (!this.isDictionary) return this.entries.map(([, value]) => dataOf(value, scope));
    return new Map(this.entries.map(([key, value]) => [textOf(key, scope), dataOf(value, scope)]));
  }

  isTrue(): boolean {
    return this.entries.length > 0;
  }

  override rows(): Bindings[] {
    return this.entries.map(([key, value]) => this.presentation.bind(key, value));
  }

  override parts(scope: Scope): string[] {
    return this.entries.map(
      ([key, value]) => this.presentation.part?.(key, value, scope) ?? textOf(key, scope),
    );
  }

  override contains(item: Value, scope: Scope): boolean {
    return this.find(item, scope) !== undefined;
  }

  override lookUp(key: Value, scope: Scope): Value {
    if (!this.isDictionary) throw parseError("not a dictionary");
    const entry = this.find(key, scope);
    return entry ? this.member(entry) : null;
  }

  override extreme(sign: 1 | -1): Value {
    const keys = this.entries.map(([key]): Scalar => {
      if (key instanceof DateValue) return key.data()[0];
      if (key instanceof Structure) throw parseError("not comparable");
      return key;
    });
    const [key, value] = this.entries[keys.indexOf(extremeOf(keys, sign))];
    return new Member(key, this.presentation.bind(key, value));
  }

  override filter(keep: (part: Value) => boolean): Value {
    const kept = this.entries.filter((entry) => keep(this.member(entry)));
    return new Collection(kept, this.isDictionary, { ...this.presentation, text: undefined });
  }

  protected describe(): string {
    return this.isDictionary ? "dictionary" : "list";
  }

  private find(wanted: Value, scope: Scope): Entry | undefined {
    this.byKey ??= new Map(this.entries.map((entry) => [textOf(entry[0], scope), entry]));
    const text = textOf(wanted, scope);
    const hasNumbers = typeof this.entries[0]?.[0] === "number";
    return this.byKey.get(hasNumbers ? String(parseInteger(text)) : text);
  }

  private member([key, value]: Entry): Value {
    return value === null || value instanceof Collection
      ? value
      : new Member(value, this.presentation.bind(key, value));
  }
}

export function listOf(items: readonly Value[], presentation: Presentation): Collection {
  return new Collection(
    items.map((item) => [item, item]),
    false,
    presentation,
  );
}

export function namedList(
  itemName: string,
  items: readonly Value[],
  text?: Presentation["text"],
): Collection {
  return listOf(items, { bind: (item) => ({ fields: { [itemName]: item } }), text });
}

export function dictionaryOf(entries: Iterable<Entry>, presentation: Partial<Presentation> = {}): Collection {
  return new Collection([...entries], true, {
    bind: (key, value) => ({ fields: { key, value } }),
    part: (key, value, scope) => `${textOf(key, scope)}=${textOf(value, scope)}`,
    ...presentation,
  });
}

/** Rows of bindings. They have a text only if `show` says what that of a row is. */
export class Rows extends Structure {
  constructor(
    protected readonly list: readonly Bindings[],
    private readonly show?: (row: Scope) => string,
    private readonly separator = "",
  ) {
    super();
  }

  text(scope: Scope): string {
    return this.parts(scope).join(this.separator);
  }

  data(scope: Scope): Data {
    return this.list.map((row) => dataOfRow(row, scope));
  }

  isTrue(): boolean {
    return this.list.length > 0;
  }

  override rows(): readonly Bindings[] {
    return this.list;
  }

  override parts(scope: Scope): string[] {
    const { show } = this;
    if (!show) throw parseError("not displayable without template");
    return this.list.map((row, index) => show(scope.with(row, index)));
  }

  override contains(): never {
    throw parseError("not comparable");
  }

  override lookUp(): never {
    throw parseError("not a dictionary");
  }

  override extreme(): never {
    throw parseError("not comparable");
  }

  override filter(): never {
    throw parseError("not filterable without template");
  }

  protected describe(): string {
    return "rows";
  }
}

/** One row, whose bindings the dot operator reaches. */
export class SingleRow extends Rows {
  constructor(bindings: Bindings, show: (row: Scope) => string) {
    super([bindings], show);
  }

  override data(scope: Scope): Data {
    return dataOfRow(this.record, scope);
  }

  override get record(): Bindings {
    return this.list[0];
  }
}

function dataOfRow({ fields }: Bindings, scope: Scope): Data {
  const present = Object.entries(fields).flatMap(([name, field]) =>
    field === undefined ? [] : [{ name, field }],
  );
  return new Map(present.map(({ name, field }) => [name, dataOf(valueOfField(field), scope)]));
}

function valueOfDictionary({ entries, keyName, valueName, separator }: DictionaryField): Value {
  const dictionary: Collection = dictionaryOf(
    [...entries].map(([key, value]) => [key, valueOfField(value)]),
    {
      bind: (key, value) => ({ fields: { [keyName]: key, [valueName]: value } }),
      text: (scope) => dictionary.parts(scope).join(separator),
    },
  );
  return dictionary;
}

export function valueOfField(field: Field | Structure): Value {
  if (isScalar(field) || field instanceof Structure) return field;
  if (isList(field)) return namedList("item", field.map(valueOfField));
  if (isMap(field)) return valueOfDictionary(new DictionaryField(field));
  if (field instanceof DictionaryField) return valueOfDictionary(field);
  if (field instanceof ListField) {
    const items = field.items.map(valueOfField);
    return namedList(field.itemName, items, (scope) =>
      items.map((item) => textOf(item, scope)).join(field.separator),
    );
  }
  if (!(field instanceof RowsField)) return new DateValue(field);
  const { rows, defaultTemplate, separator } = field;
  if (defaultTemplate === undefined) return new Rows(rows);
  return new Rows(rows, (row) => row.templater.compile(defaultTemplate)(row), separator);
}
