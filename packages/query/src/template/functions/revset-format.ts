// Fills in the `%` placeholders of the template function `revset()`, so that no value can change the query.
import { toBytes } from "@amalgam/base/bytes";
import { parseInteger } from "@amalgam/config/values";
import { type Data, isList, isScalar } from "../../data/data.ts";
import { parseRevset } from "../../revset/parse.ts";
import { escapeText } from "../../syntax/escapes.ts";
import { parseError } from "../../syntax/tree.ts";
import { textOfScalar } from "../values/value.ts";

const INVALID = "invalid argument for revspec";

function formatOne(kind: string, value: Data): string {
  if (!"dsrnb".includes(kind)) throw parseError(`unexpected revspec format character ${kind}`);
  if (!isScalar(value) || kind === "b") throw parseError(INVALID);
  const text = textOfScalar(value);
  if (kind === "s") return `'${escapeText(text)}'`;
  if (kind === "d") {
    const rev = parseInteger(text);
    if (rev === undefined) throw parseError(INVALID);
    // As a symbol, a negative number would count back from the tip.
    return rev < 0 ? `rev(${rev})` : `'${rev}'`;
  }
  if (typeof value === "number") throw parseError(INVALID);
  if (kind === "n") return `'${toBytes(text).toString("hex")}'`;
  parseRevset(text);
  return `(${text})`;
}

/** `%d` is a revision number, `%s` a string and `%r` a revset. `%ld` joins a list with `or`, `%pd` with commas. */
export function formatRevset(format: string, values: readonly Data[]): string {
  const left = [...values];
  const text = format.replace(/%([lp]?)(.?)/gs, (_, list: string, kind: string) => {
    if (!list && kind === "%") return "%";
    if (!list && !kind) throw parseError("incomplete revspec format character");
    const value = left.shift();
    if (value === undefined) throw parseError("missing argument for revspec");
    if (!kind) throw parseError("incomplete revspec format character");
    if (!list) return formatOne(kind, value);
    if (isScalar(value) && typeof value !== "string") throw parseError(INVALID);
    const members = isList(value) ? value : typeof value === "string" ? [...value] : [...value.keys()];
    const items = members.map((item) => formatOne(kind, item));
    return list === "p" ? items.join(", ") : `(${items.join(" or ") || "none()"})`;
  });
  if (left.length > 0) throw parseError("too many revspec arguments specified");
  return text;
}
