import { compareText as compare, toText as decode, toBytes as encode } from "@amalgam/base/bytes";

/** Decodes UTF-8, and holds any other byte as a lone surrogate, so that `toBytes` gives it back exactly. */
export function toText(bytes: Uint8Array): string {
  return decode(bytes);
}

/** The bytes that a string stands for. */
export function toBytes(text: string): Uint8Array {
  return encode(text);
}

/** Orders strings by their bytes, as Mercurial sorts names and paths. */
export function compareText(left: string, right: string): number {
  return compare(left, right);
}
