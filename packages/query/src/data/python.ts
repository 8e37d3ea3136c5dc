// The two formats that Mercurial offers to Python programs: literals (`-T debug`) and pickles (`-T pickle`).
import { toBytes, toText } from "@amalgam/base/bytes";
import { escapeText } from "../syntax/escapes.ts";
import { type Data, isList, isScalar, sortedEntries } from "./data.ts";
import { FloatField, LossyText } from "./fields.ts";

/** A literal with each item of a list or a dictionary on a line of its own. */
export function toPythonLiteral(data: Data, indent = ""): string {
  if (data === null || typeof data === "boolean") return data === null ? "None" : data ? "True" : "False";
  if (typeof data === "string") return `'${escapeText(data)}'`;
  if (isScalar(data)) return data instanceof LossyText ? toPythonLiteral(data.local) : String(data);
  const inner = `${indent}    `;
  const items = isList(data)
    ? data.map((item) => toPythonLiteral(item, inner))
    : sortedEntries(data).map(([key, value]) => `${toPythonLiteral(key)}: ${toPythonLiteral(value, inner)}`);
  const [open, close] = isList(data) ? "[]" : "{}";
  return items.length === 0
    ? open + close
    : `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;
}

/** Pickle opcodes: `(` marks the start of the items that `l` makes a list of, or `d` a dictionary. */
function pickled(data: Data): Buffer {
  if (data === null) return toBytes("N");
  if (typeof data === "boolean") return Buffer.of(data ? 0x88 : 0x89);
  if (typeof data === "number") return toBytes(`${Number.isInteger(data) ? "I" : "F"}${data}\n`);
  if (data instanceof FloatField) return toBytes(`F${data}\n`);
  if (typeof data === "string" || data instanceof LossyText) {
    const bytes = toBytes(typeof data === "string" ? data : data.local);
    const head = Buffer.alloc(5, "B");
    head.writeUInt32LE(bytes.length, 1);
    return Buffer.concat([head, bytes]);
  }
  const items = isList(data) ? data.map(pickled) : [...data].flatMap((pair) => pair.map(pickled));
  return Buffer.concat([toBytes("("), ...items, toBytes(isList(data) ? "l" : "d")]);
}

export function toPickle(data: Data): string {
  const protocol3 = Buffer.of(0x80, 3);
  return toText(Buffer.concat([protocol3, pickled(data), toBytes(".")]));
}
