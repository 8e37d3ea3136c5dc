// Windows names things in Unicode, and Mercurial for Windows sees them as bytes of the system's code page: that is
// how it stores file names. So inside the program they are those bytes too. A character that the page lacks is
// spelled SUB, its number in hexadecimal, and `;`. No Windows name can have a SUB, so nothing else looks like that.
import { fromByteString, isAscii, toBytes } from "../../bytes.ts";

export const UTF8_PAGE = 65001;

const BEYOND_PAGE = /\x1a([\da-f]{2,6});/g;
const NOT_PLAIN = /[^\x00-\x19\x1b-\x7f]/;
const DOUBLE_BYTE_PAGES = [932, 936, 949, 950];

function iconv(): typeof import("iconv-lite") {
  return require("iconv-lite");
}

/** Whether the text is the same in every code page. */
export function isPlainText(text: string): boolean {
  return !NOT_PLAIN.test(text);
}

export function encodingName(page: number): string {
  return page === UTF8_PAGE ? "UTF-8" : `cp${page}`;
}

function decodeBytes(bytes: Buffer, page: number): string {
  const decoded = iconv().decode(bytes, encodingName(page));
  if (DOUBLE_BYTE_PAGES.includes(page)) return decoded;
  // Windows gives a byte that has no character the control character of its own number.
  return decoded.replace(/\ufffd/g, (_unknown, at: number) => String.fromCharCode(bytes[at]));
}

/** The characters that our text stands for. */
export function decodePage(text: string, page: number): string {
  if (page === UTF8_PAGE) return text;
  return decodeBytes(toBytes(text), page).replace(BEYOND_PAGE, (whole, digits: string) => {
    const point = Number.parseInt(digits, 16);
    return point < 0x80 || point > 0x10ffff ? whole : String.fromCodePoint(point);
  });
}

/** Characters as our text. Nothing is lost, and none is replaced by one that looks like it. */
export function encodePage(characters: string, page: number): string {
  if (page === UTF8_PAGE || isAscii(characters)) return characters;
  const encode = (character: string) => {
    const candidates = [iconv().encode(character, encodingName(page)), Buffer.from(character, "latin1")];
    const bytes = candidates.find((candidate) => decodeBytes(candidate, page) === character);
    return bytes?.toString("latin1") ?? `\x1a${character.codePointAt(0)?.toString(16)};`;
  };
  return fromByteString(characters.replace(/[^\x00-\x7f]/gu, encode));
}

/** Whether a file can have this name, and be known by it to Mercurial for Windows. */
export function fitsPage(text: string, page: number): boolean {
  if (page === UTF8_PAGE) return text.isWellFormed();
  return text.search(BEYOND_PAGE) < 0 && encodePage(decodePage(text, page), page) === text;
}
