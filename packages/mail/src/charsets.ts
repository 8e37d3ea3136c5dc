import { hasEscapedBytes, isAscii, toBytes } from "@amalgam/base/bytes";
import { Encoding } from "@amalgam/base/encoding";
import { isHgError } from "@amalgam/base/errors";
import type { Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";

export interface EncodedText {
  readonly charset: string;
  readonly bytes: Buffer;
}

export const ASCII = "us-ascii";
export const LATIN_1 = "iso-8859-1";
export const UTF_8 = "utf-8";

/** Locales have spellings that mail programs do not know. */
function mailName(name: string): string {
  const lower = name.toLowerCase().replaceAll("_", "-");
  if (/^(ascii|ansi-x3\.4-1968|646)$/.test(lower)) return ASCII;
  return lower
    .replace(/^latin-?1$/, LATIN_1)
    .replace(/^utf8$/, UTF_8)
    .replace(/^iso8859/, "iso-8859")
    .replace(/^cp(?=125\d$)/, "windows-");
}

/** Whether most of a text stays legible as quoted-printable. */
export function isMostlyAscii(charset: string): boolean {
  return /^(us-ascii$|iso-8859-(?![5-8]$)|windows-1252$)/.test(charset);
}

/** Chooses a character set for what people wrote, in the order of `hg help config.email`. */
export class Charsets {
  private readonly candidates: Set<string>;

  constructor(
    private readonly ui: Ui,
    config: Config,
  ) {
    const fallback = config.string("ui", "fallbackencoding") ?? LATIN_1;
    this.candidates = new Set(
      [...config.list("email", "charsets"), fallback, ui.encoding.name].map(mailName),
    );
  }

  /** The characters that local text spells. If it is not valid there, it is read as UTF-8 or else as Latin-1. */
  characters(local: string): string {
    const decoded = this.ui.encoding.decode(local);
    if (!hasEscapedBytes(decoded) && !decoded.includes("\ufffd")) return decoded;
    return hasEscapedBytes(local) ? toBytes(local).toString("latin1") : local;
  }

  encode(characters: string): EncodedText {
    if (isAscii(characters)) return { charset: ASCII, bytes: toBytes(characters) };
    for (const charset of this.candidates) {
      try {
        const encoding = new Encoding(charset);
        const encoded = encoding.encode(characters);
        if (encoding.decode(encoded) === characters) return { charset, bytes: toBytes(encoded) };
      } catch (error) {
        if (!isHgError(error)) throw error;
        this.ui.warn(`ignoring invalid sendcharset: ${charset}\n`);
        this.candidates.delete(charset);
      }
    }
    return { charset: UTF_8, bytes: toBytes(characters) };
  }
}
