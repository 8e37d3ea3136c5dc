// The data that commands hand to a formatter or a template. Strings are local text.
import type { Encoding } from "@amalgam/base/encoding";

export interface DateField {
  readonly time: number;
  readonly offset: number;
}

/** A number of seconds that JSON shows with a fraction, as `1.0`, where Mercurial does. */
export class FloatField {
  constructor(readonly value: number) {}

  toString(): string {
    return Number.isInteger(this.value) ? this.value.toFixed(1) : String(this.value);
  }
}

/** Metadata that the local encoding cannot spell. JSON and `|utf8` still get all of it. */
export class LossyText {
  constructor(
    readonly local: string,
    readonly stored: string,
  ) {}
}

/** Stored metadata (a user, a message, a branch, a bookmark or a tag) as a field. */
export function storedText(stored: string, encoding: Encoding): string | LossyText {
  const local = encoding.toLocal(stored);
  return local === stored ? local : new LossyText(local, encoding.charactersOf(stored));
}

/** A list whose items templates know by `itemName`, as in `{tags % "{tag}"}`. In a plain array it is `item`. */
export class ListField {
  constructor(
    readonly itemName: string,
    readonly items: readonly Field[],
    readonly separator = " ",
  ) {}
}

/** Ordered pairs, whose halves templates know by `keyName` and `valueName`. */
export class DictionaryField {
  constructor(
    readonly entries: ReadonlyMap<string, Field>,
    readonly keyName = "key",
    readonly valueName = "value",
    readonly separator = " ",
  ) {}
}

/** Rows with fields of their own, such as the lines of an annotated file. */
export class RowsField {
  /** @param defaultTemplate How a row is shown when a template names the list without mapping over it. */
  constructor(
    readonly rows: readonly Row[],
    readonly defaultTemplate?: string,
    readonly separator = "",
  ) {}
}

export interface Row {
  readonly fields: Fields;
  /** The revision that template keywords such as `{desc}` speak of. */
  readonly rev?: number;
}

export type Field =
  | string
  | number
  | boolean
  | null
  | DateField
  | FloatField
  | LossyText
  | ListField
  | DictionaryField
  | RowsField
  | ReadonlyMap<string, Field>
  | readonly Field[];

/** A field that is undefined is left out. One that is null shows as `null` in JSON. */
export type Fields = Readonly<Record<string, Field | undefined>>;
