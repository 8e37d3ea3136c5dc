export type ItemType = "string" | "boolean" | "integer" | "number" | "list";
export type DefaultValue = string | boolean | number | readonly string[];

export interface KnownItem {
  readonly type: ItemType;
  readonly default?: DefaultValue;
  /** The default depends on other things, and is worked out where the item is read. */
  readonly computed?: boolean;
}

/** Items by section and name. A bare value is a default, which also gives the type. */
export type ItemTable = Readonly<Record<string, Readonly<Record<string, DefaultValue | KnownItem>>>>;

export const UNSET: KnownItem = { type: "string" };
export const UNSET_BOOLEAN: KnownItem = { type: "boolean" };
export const UNSET_INTEGER: KnownItem = { type: "integer" };
export const COMPUTED: KnownItem = { type: "string", computed: true };

export function toKnownItem(entry: DefaultValue | KnownItem): KnownItem {
  if (typeof entry === "string") return { type: "string", default: entry };
  if (typeof entry === "boolean") return { type: "boolean", default: entry };
  if (typeof entry === "number")
    return { type: Number.isInteger(entry) ? "integer" : "number", default: entry };
  return "type" in entry ? entry : { type: "list", default: entry };
}
