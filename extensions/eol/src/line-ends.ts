export type LineEnd = "\n" | "\r\n";

export interface Conversion {
  /** Leaves alone contents that have both kinds of line end, which is taken to be deliberate. */
  readonly onlyConsistent: boolean;
  readonly fixTrailingNewline: boolean;
}

const [CR, LF] = [0x0d, 0x0a];

/** Undefined for binary contents. No string is made of them, since they may be longer than one can be. */
export function asText(contents: Uint8Array): Buffer | undefined {
  const bytes = Buffer.from(contents.buffer, contents.byteOffset, contents.length);
  return bytes.includes(0) ? undefined : bytes;
}

export function hasLineEnd(text: Buffer, lineEnd: LineEnd): boolean {
  if (lineEnd === "\r\n") return text.includes(lineEnd);
  for (let at = text.indexOf(LF); at >= 0; at = text.indexOf(LF, at + 1))
    if (text[at - 1] !== CR) return true;
  return false;
}

export function isInconsistent(text: Buffer): boolean {
  return hasLineEnd(text, "\r\n") && hasLineEnd(text, "\n");
}

const PIECE_SIZE = 1 << 20;

export function convert(contents: Uint8Array, lineEnd: LineEnd, conversion: Conversion): Uint8Array {
  const text = asText(contents);
  if (text === undefined || (conversion.onlyConsistent && isInconsistent(text))) return contents;
  const needsEnd = conversion.fixTrailingNewline && text.length > 0 && text.at(-1) !== LF;
  if (!needsEnd && lineEnd === "\n" && !text.includes("\r\n")) return contents;
  // Room for a CR before every byte, of which the system provides only what gets written.
  const converted = Buffer.allocUnsafe((lineEnd === "\n" ? text.length : 2 * text.length) + 2);
  let length = 0;
  for (let start = 0; start < text.length; ) {
    let end = Math.min(start + PIECE_SIZE, text.length);
    while (end < text.length && text[end - 1] === CR) end++;
    const piece = text.toString("latin1", start, end) + (needsEnd && end === text.length ? "\n" : "");
    const changed = piece.replace(/(?<!\r)\r*\n/g, lineEnd);
    length += converted.write(changed, length, changed.length, "latin1");
    start = end;
  }
  return converted.subarray(0, length);
}
