import { hasEscapedBytes, isAscii, toBytes, toText } from "./bytes.ts";
import { HgError } from "./errors.ts";

/** What to do with input that the local encoding cannot decode (`HGENCODINGMODE`). */
export type EncodingMode = "strict" | "replace" | "ignore";

/** The code page of Windows, in which arguments and variables reach us whatever encoding the user has chosen. */
export interface SystemEncoding {
  name(): string;
  decode(text: string): string;
}

function iconv(): typeof import("iconv-lite") {
  return require("iconv-lite");
}

/**
 * The user's encoding. Users, messages, branches, bookmarks and tags are stored as UTF-8 and stay in that
 * form inside the program, so that rewriting never loses a character. They are converted only on the way in
 * from the user and on the way out. Paths and contents are never converted.
 */
export class Encoding {
  private kind:
    | { readonly name: string; readonly isUtf8: boolean; readonly isAsciiOnly: boolean }
    | undefined;

  constructor(
    /** Without a name, it is the system's, or else UTF-8. */
    private readonly chosenName?: string,
    readonly mode: EncodingMode = "strict",
    /** Whether characters of ambiguous East Asian width take two columns. */
    readonly ambiguousIsWide = false,
    /** What very old changesets hold instead of UTF-8 (`ui.fallbackencoding`). */
    private readonly fallback = "latin1",
    private readonly system?: SystemEncoding,
  ) {}

  get name(): string {
    return this.traits().name;
  }

  get isUtf8(): boolean {
    return this.traits().isUtf8;
  }

  /** Stored text as the user should see it. What their encoding lacks becomes `?`. */
  toLocal(stored: string): string {
    return isAscii(stored) ? stored : this.encode(this.charactersOf(stored));
  }

  /** The characters that stored text spells. */
  charactersOf(stored: string): string {
    if (!hasEscapedBytes(stored)) return stored;
    const bytes = toBytes(stored);
    if (this.fallback === "latin1") return bytes.toString("latin1");
    const characters = new Encoding(this.fallback).decode(stored);
    return /[\udc80-\udcff\ufffd]/u.test(characters) ? bytes.toString("utf8") : characters;
  }

  /** Text from the user as it is to be stored. */
  fromLocal(local: string): string {
    const known = this.system && this.isFromSystem(local) ? this.system.decode(local) : undefined;
    if (known !== undefined && !/[\udc80-\udcff\ufffd]/u.test(known)) return known;
    if (isAscii(local)) return local;
    const characters = this.decode(local);
    if (this.isUtf8 ? !hasEscapedBytes(characters) : !/[\udc80-\udcff\ufffd]/u.test(characters))
      return characters;
    if (this.mode === "strict") throw this.undecodable(local, characters);
    return characters.replace(/[\udc80-\udcff\ufffd]/gu, this.mode === "replace" ? "\ufffd" : "");
  }

  /** The characters that local text spells. Bytes that spell none stay escaped, or become U+FFFD. */
  decode(local: string): string {
    if (isAscii(local)) return local;
    const bytes = toBytes(local);
    if (this.isUtf8) return toText(bytes);
    if (!this.traits().isAsciiOnly) return this.codec().decode(bytes, this.name);
    return bytes.toString("latin1").replace(/[\x80-\xff]/g, (byte) => toText(Buffer.from(byte, "latin1")));
  }

  /** Characters as local text. */
  encode(characters: string): string {
    if (isAscii(characters) || this.isUtf8) return characters;
    if (this.traits().isAsciiOnly) return characters.replace(/[^\x00-\x7f]/gu, "?");
    return toText(this.codec().encode(characters, this.name));
  }

  private traits() {
    if (!this.kind) {
      const name = this.chosenName ?? this.system?.name() ?? "UTF-8";
      const isAsciiOnly = /^(us-)?ascii$|^ansi_x3\.4-1968$|^646$/i.test(name);
      this.kind = { name, isUtf8: /^utf[-_]?8$/i.test(name), isAsciiOnly };
    }
    return this.kind;
  }

  /** SUB starts a character that the code page lacks. */
  private isFromSystem(local: string): boolean {
    return this.chosenName === undefined || local.includes("\x1a") || (this.isUtf8 && hasEscapedBytes(local));
  }

  private codec(): typeof import("iconv-lite") {
    if (iconv().encodingExists(String(this.name))) return iconv();
    throw new HgError("abort", `unknown encoding: ${this.name}`, {
      hint: "please check your locale settings",
    });
  }

  private undecodable(local: string, characters: string): HgError {
    const bytes = toBytes(local);
    const valid = characters.slice(0, characters.search(/[\udc80-\udcff\ufffd]/u));
    const position = toBytes(this.encode(valid)).length;
    const context = toText(bytes, Math.max(0, position - 10), position + 10);
    const byte = bytes[position];
    const utf8Reason = byte < 0xc2 || byte > 0xf4 ? "invalid start byte" : "invalid continuation byte";
    const otherReason = this.traits().isAsciiOnly
      ? "ordinal not in range(128)"
      : "illegal multibyte sequence";
    return new HgError(
      "abort",
      `decoding near '${context}': '${this.name.toLowerCase()}' codec can't decode byte ` +
        `0x${byte.toString(16)} in position ${position}: ${this.isUtf8 ? utf8Reason : otherReason}!`,
    );
  }
}
