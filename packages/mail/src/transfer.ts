// Bytes as lines of ASCII: bodies by RFC 2045, and words in headers by RFC 2047. They are wrapped where Mercurial
// wraps them, which nodemailer's encoders do not do, and those would leave a carriage return unprotected.
import { toBytes } from "@amalgam/base/bytes";
import { Encoding } from "@amalgam/base/encoding";
import { isMostlyAscii, UTF_8 } from "./charsets.ts";

const BODY_WIDTH = 76;
const WORD_WIDTH = 75;

function escaped(byte: string): string {
  return `=${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
}

function wrapped(line: string): string {
  const pieces: string[] = [];
  let start = 0;
  while (line.length - start > BODY_WIDTH) {
    const piece = line.slice(start, start + BODY_WIDTH - 1).replace(/=.?$/, "");
    pieces.push(piece);
    start += piece.length;
  }
  return [...pieces, line.slice(start)].join("=\n");
}

/** A line that starts with `From ` would end the message in an mbox, and a lone dot would end it for sendmail. */
export function quotedPrintable(bytes: Buffer): string {
  const lines = bytes.toString("latin1").split("\n");
  return lines
    .map((line) => wrapped(line.replace(/[^\t -<>-~]|[ \t]$|^F(?=rom )|^\.$/g, escaped)))
    .join("\n")
    .replace(/(?<==\n)(?:F(?=rom )|\.$)/gm, (byte) => `${escaped(byte)}=\n`);
}

export function base64Lines(bytes: Buffer): string {
  return bytes.toString("base64").replace(/.{1,76}/g, "$&\n");
}

function qEncoded(bytes: Buffer): string {
  return bytes
    .toString("latin1")
    .replace(/[^A-Za-z0-9!*+/ -]/g, escaped)
    .replaceAll(" ", "_");
}

/** As many words as it takes, with a space between them. No character is split between two. */
export function encodedWords(characters: string, charset: string, firstWidth = WORD_WIDTH): string {
  const encoding = new Encoding(charset);
  const bytesOf = (text: string) => toBytes(encoding.encode(text));
  const whole = bytesOf(characters);
  const isQ =
    charset === UTF_8 ? qEncoded(whole).length <= whole.toString("base64").length : isMostlyAscii(charset);
  const wordOf = (text: string) =>
    `=?${charset}?${isQ ? `q?${qEncoded(bytesOf(text))}` : `b?${bytesOf(text).toString("base64")}`}?=`;
  const pieces = [""];
  for (const character of characters) {
    const last = pieces.length - 1;
    const fits = wordOf(pieces[last] + character).length <= (last === 0 ? firstWidth : WORD_WIDTH);
    if (fits || pieces[last] === "") pieces[last] += character;
    else pieces.push(character);
  }
  return pieces.map(wordOf).join(" ");
}
