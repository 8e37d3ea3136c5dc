// CBOR (RFC 8949) as Mercurial writes it: text as byte strings, and keys in byte order.
import { toBytes, toText } from "@amalgam/base/bytes";
import { FloatField, LossyText } from "../fields.ts";
import { type Data, isList, sortedEntries } from "./data.ts";

export const CBOR_STREAM_START = toText(Buffer.of(0x9f));
export const CBOR_STREAM_END = toText(Buffer.of(0xff));

const [UNSIGNED, NEGATIVE, BYTES, ARRAY, MAP] = [0x00, 0x20, 0x40, 0x80, 0xa0];

function head(type: number, count: number): Buffer {
  if (count < 24) return Buffer.of(type | count);
  const size = [2 ** 8, 2 ** 16, 2 ** 32, Infinity].findIndex((limit) => count < limit);
  const digits = Buffer.alloc(8);
  digits.writeBigUInt64BE(BigInt(count));
  return Buffer.concat([Buffer.of(type | (24 + size)), digits.subarray(8 - 2 ** size)]);
}

function float(value: number): Buffer {
  const bytes = Buffer.alloc(9, 0xfb);
  bytes.writeDoubleBE(value, 1);
  return bytes;
}

function encode(data: Data): Buffer {
  if (data === null || typeof data === "boolean") return Buffer.of(data === null ? 0xf6 : data ? 0xf5 : 0xf4);
  if (data instanceof FloatField) return float(data.value);
  if (typeof data === "number") {
    if (!Number.isInteger(data)) return float(data);
    return data < 0 ? head(NEGATIVE, -1 - data) : head(UNSIGNED, data);
  }
  if (typeof data === "string" || data instanceof LossyText) {
    const bytes = toBytes(typeof data === "string" ? data : data.local);
    return Buffer.concat([head(BYTES, bytes.length), bytes]);
  }
  if (isList(data)) return Buffer.concat([head(ARRAY, data.length), ...data.map(encode)]);
  return Buffer.concat([head(MAP, data.size), ...sortedEntries(data).flatMap((pair) => pair.map(encode))]);
}

export function toCbor(data: Data): string {
  return toText(encode(data));
}
