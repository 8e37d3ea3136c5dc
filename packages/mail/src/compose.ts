// A message as text with LF line ends, laid out as Mercurial's are, since review tools and scripts read them.
import { hasEscapedBytes, isAscii, toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { parseAddress, splitAddresses } from "./addresses.ts";
import { ASCII, type Charsets, isMostlyAscii, LATIN_1, UTF_8 } from "./charsets.ts";
import { base64Lines, encodedWords, quotedPrintable } from "./transfer.ts";

type Header = readonly [name: string, value: string | readonly string[]];

export interface Part {
  readonly contents: string | Uint8Array;
  readonly type?: string;
  readonly file?: { readonly name: string; readonly inline?: boolean };
}

export interface Message {
  readonly headers: readonly Header[];
  readonly parts: readonly Part[];
}

export interface Envelope {
  readonly from: string;
  readonly to: readonly string[];
}

/** A preview is for a person, so it uses no base64 for text. What is sent has no `Bcc`. */
export type Purpose = "preview" | "mbox" | "send";

const HEADER_WIDTH = 78;
/** SMTP allows 998 bytes, and some servers add to a line. */
const LONGEST_LINE = 950;
const ADDRESS_HEADER = /^(from|to|cc|bcc|reply-to)$/i;
const MIME_VERSION = "MIME-Version: 1.0\n";
/** What would not arrive as it is. */
const FRAGILE = /[\0\r]|(?:^|\n)(?:From |\.(?:\n|$))/;

function oneLine(text: string): string {
  return text.replace(/[ \t]*[\0-\x08\n-\x1f\x7f\u0085\u2028\u2029]+[ \t]*/g, " ").trim();
}

function folded(name: string, value: string): string {
  if (!/^[!-9;-~]+$/.test(name)) throw new HgError("input", `invalid mail header: ${JSON.stringify(name)}`);
  const [first, ...words] = value.split(/(?<=\S)(?= +\S)/);
  const lines = [`${name}: ${first}`];
  for (const word of words) {
    if (lines[lines.length - 1].length + word.length > HEADER_WIDTH) lines.push(word);
    else lines[lines.length - 1] += word;
  }
  return `${lines.join("\n")}\n`;
}

function disposition({ name, inline }: NonNullable<Part["file"]>, isQuoted: boolean): string {
  const percents = () => toBytes(name).toString("hex").toUpperCase().replace(/../g, "%$&");
  const parameter = /[^ -~]|["\\]/.test(name)
    ? `filename*=utf-8''${percents()}`
    : `filename=${isQuoted || /[^\w.+-]/.test(name) ? `"${name}"` : name}`;
  return `Content-Disposition: ${inline ? "inline" : "attachment"}; ${parameter}\n`;
}

export class Composer {
  constructor(
    private readonly charsets: Charsets,
    private readonly purpose: Purpose,
  ) {}

  compose({ headers, parts }: Message): Buffer {
    const shown = headers.filter(([name]) => this.purpose !== "send" || name.toLowerCase() !== "bcc");
    const lines = shown.map((header) => this.header(header)).join("");
    const encoded = parts.map((part) => this.part(part));
    if (parts.length === 1 && !parts[0].file)
      return toBytes(`${encoded[0].head}${lines}\n${encoded[0].body}`);
    const { randomBytes }: typeof import("node:crypto") = require("node:crypto");
    const boundary = `${"=".repeat(15)}${String(randomBytes(8).readBigUInt64BE() >> 1n).padStart(19, "0")}==`;
    const body = encoded.map(({ head, body }) => `--${boundary}\n${head}\n${body}\n`).join("");
    return toBytes(
      `Content-Type: multipart/mixed; boundary="${boundary}"\n${MIME_VERSION}${lines}\n${body}--${boundary}--\n`,
    );
  }

  envelope({ headers }: Message): Envelope {
    const addressesIn = (wanted: string) =>
      headers
        .filter(([name]) => name.toLowerCase() === wanted)
        .flatMap(([name, value]) => this.addresses([name, value]).map(({ address }) => address));
    return { from: addressesIn("from")[0] ?? "", to: ["to", "bcc", "cc"].flatMap(addressesIn) };
  }

  /** `From` is one address, whose name may hold a comma, as user names do. */
  private addresses([name, value]: Header) {
    const entries = name.toLowerCase() === "from" ? [value].flat() : splitAddresses([value].flat());
    return entries.map((entry) => parseAddress(this.charsets.characters(entry)));
  }

  private header([name, value]: Header): string {
    if (!ADDRESS_HEADER.test(name)) {
      const text = oneLine(this.charsets.characters([value].flat().join(" ")));
      // A word that is too long to fold, or that looks encoded, is encoded too.
      const isPlain = isAscii(text) && !/=\?\S+\?=|\S{900}/.test(text);
      return folded(name, isPlain ? text : this.words(text, HEADER_WIDTH - name.length - 2));
    }
    const shown = this.addresses([name, value]).map(({ name, address }) =>
      oneLine(name) ? `${this.displayName(oneLine(name))} <${address}>` : address,
    );
    return folded(name, shown.join(", "));
  }

  private displayName(name: string): string {
    if (this.purpose !== "preview" || !isAscii(name)) return this.words(name);
    return /[()<>[\]@,:;".\\]/.test(name) ? `"${name.replace(/["\\]/g, "\\$&")}"` : name;
  }

  private words(text: string, firstWidth?: number): string {
    const charset = this.purpose === "preview" ? UTF_8 : this.charsets.encode(text).charset;
    return encodedWords(text, charset === ASCII ? LATIN_1 : charset, firstWidth);
  }

  private part({ contents, type = "text/plain", file }: Part): { head: string; body: string } {
    if (!/^[\w.+-]+\/[\w.+-]+$/.test(type))
      throw new HgError("input", `invalid content type: ${oneLine(type)}`);
    if (!type.startsWith("text/")) {
      const placing = file ? disposition(file, true) : "";
      const head = `Content-Type: ${type}\n${MIME_VERSION}${placing}Content-Transfer-Encoding: base64\n`;
      return { head, body: base64Lines(toBytes(contents)) };
    }
    const { charset, transfer, body } = this.text(contents);
    const placing = file ? disposition(file, false) : "";
    return {
      head: `${MIME_VERSION}Content-Type: ${type}; charset="${charset}"\nContent-Transfer-Encoding: ${transfer}\n${placing}`,
      body,
    };
  }

  private text(contents: string | Uint8Array): { charset: string; transfer: string; body: string } {
    const isPreview = this.purpose === "preview";
    const text = typeof contents === "string" ? contents : toText(contents);
    const hasLongLine = text.split("\n").some((line) => line.length > LONGEST_LINE);
    if (isAscii(text) && !hasLongLine && (isPreview || !FRAGILE.test(text)))
      return { charset: ASCII, transfer: "7bit", body: text };
    if (typeof contents === "string" && isPreview && !isAscii(text))
      return { charset: ASCII, transfer: "8bit", body: text };
    // A patch keeps its bytes, so its character set is only a guess, for the reader's sake.
    const guess = isAscii(text) ? ASCII : isPreview || hasEscapedBytes(text) ? LATIN_1 : UTF_8;
    const { charset, bytes } =
      typeof contents === "string"
        ? this.charsets.encode(this.charsets.characters(contents))
        : { charset: guess, bytes: toBytes(contents) };
    return isMostlyAscii(charset)
      ? { charset, transfer: "quoted-printable", body: quotedPrintable(bytes) }
      : { charset, transfer: "base64", body: base64Lines(bytes) };
  }
}
