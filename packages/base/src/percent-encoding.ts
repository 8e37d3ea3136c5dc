import { fromByteString, toByteString } from "./bytes.ts";

/** Escapes every byte as `%XX`, except letters, digits, `_.-~` and the characters of `safe`. */
export function percentEncode(text: string, safe = "/"): string {
  return toByteString(text).replace(/[^\w.~-]/g, (byte) =>
    safe.includes(byte) ? byte : `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  );
}

/** Undoes `%XX` escapes. A `%` that starts none stays as it is. */
export function percentDecode(text: string): string {
  if (!text.includes("%")) return text;
  return fromByteString(
    toByteString(text).replace(/%([0-9a-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16))),
  );
}
