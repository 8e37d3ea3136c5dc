// CBOR (RFC 8949) as Mercurial writes it: text as byte strings, keys in byte order, and floats in 64 bits.
import { toBytes, toText } from "@amalgam/base/bytes";
import { type EncodeOptions, encode, Token, Type } from "cborg";
import { type Data, isList, sortedEntries } from "./data.ts";
import { FloatField, LossyText } from "./fields.ts";

export const CBOR_STREAM_START = toText(Buffer.of(0x9f));
export const CBOR_STREAM_END = toText(Buffer.of(0xff));

const OPTIONS: EncodeOptions = {
  float64: true,
  mapSorter: () => 0,
  typeEncoders: { Object: (field: FloatField) => new Token(Type.float, field.value) },
};

function withBytes(data: Data): unknown {
  if (typeof data === "string") return toBytes(data);
  if (data instanceof LossyText) return toBytes(data.local);
  if (typeof data !== "object" || data === null || data instanceof FloatField) return data;
  if (isList(data)) return data.map(withBytes);
  return new Map(sortedEntries(data).map(([key, value]) => [toBytes(key), withBytes(value)]));
}

export function toCbor(data: Data): string {
  return toText(encode(withBytes(data), OPTIONS));
}
