export type LineEnd = "\n" | "\r\n";

export interface Conversion {
  /** Leaves alone contents that have both kinds of line end, which is taken to be deliberate. */
  readonly onlyConsistent: boolean;
  readonly fixTrailingNewline: boolean;
}

/** One character for each byte. Undefined for binary contents. */
export function asText(contents: Uint8Array): string | undefined {
  const bytes = Buffer.from(contents.buffer, contents.byteOffset, contents.length);
  return bytes.includes(0) ? undefined : bytes.toString("latin1");
}

export function hasLineEnd(text: string, lineEnd: LineEnd): boolean {
  return lineEnd === "\n" ? /(?<!\r)\n/.test(text) : text.includes(lineEnd);
}

export function isInconsistent(text: string): boolean {
  return hasLineEnd(text, "\r\n") && hasLineEnd(text, "\n");
}

export function convert(contents: Uint8Array, lineEnd: LineEnd, conversion: Conversion): Uint8Array {
  const text = asText(contents);
  if (text === undefined || (conversion.onlyConsistent && isInconsistent(text))) return contents;
  const needsEnd = conversion.fixTrailingNewline && text !== "" && !text.endsWith("\n");
  return Buffer.from((needsEnd ? `${text}\n` : text).replace(/(?<!\r)\r*\n/g, lineEnd), "latin1");
}
