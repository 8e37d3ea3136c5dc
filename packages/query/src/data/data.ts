import { compareText } from "@amalgam/base/bytes";
import type { Encoding } from "@amalgam/base/encoding";
import {
  DictionaryField,
  type Field,
  type Fields,
  FloatField,
  ListField,
  LossyText,
  RowsField,
} from "./fields.ts";

export type Scalar = string | LossyText | number | FloatField | boolean | null;

/** A value with nothing left of how templates present it. */
export type Data = Scalar | readonly Data[] | ReadonlyMap<string, Data>;

export function isList<Item, Other>(value: readonly Item[] | Other): value is readonly Item[] {
  return Array.isArray(value);
}

export function isMap<Item, Other>(
  value: ReadonlyMap<string, Item> | Other,
): value is ReadonlyMap<string, Item> {
  return value instanceof Map;
}

export function isScalar(value: unknown): value is Scalar {
  return (
    typeof value !== "object" || value === null || value instanceof LossyText || value instanceof FloatField
  );
}

export function sortedEntries(map: ReadonlyMap<string, Data>): [string, Data][] {
  return [...map].sort(([left], [right]) => compareText(left, right));
}

export function dataOfFields(fields: Fields): Map<string, Data> {
  const data = new Map<string, Data>();
  for (const [name, field] of Object.entries(fields))
    if (field !== undefined) data.set(name, dataOfField(field));
  return data;
}

function dataOfField(field: Field): Data {
  if (isScalar(field)) return field;
  if (isList(field)) return field.map(dataOfField);
  if (field instanceof ListField) return field.items.map(dataOfField);
  if (field instanceof RowsField) return field.rows.map((row) => dataOfFields(row.fields));
  if (field instanceof DictionaryField) return dataOfField(field.entries);
  if (isMap(field)) return new Map([...field].map(([key, value]) => [key, dataOfField(value)]));
  return [Math.trunc(field.time), field.offset];
}

/** The characters of a text, where the local encoding can tell them. Other bytes stay as they are. */
export function charactersOf(text: string | LossyText, encoding: Encoding): string {
  if (text instanceof LossyText) return text.stored;
  const decoded = encoding.decode(text);
  return encoding.isUtf8 || !/[\udc80-\udcff\ufffd]/u.test(decoded) ? decoded : text;
}
