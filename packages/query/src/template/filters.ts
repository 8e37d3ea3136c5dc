import { byteLength, fromByteString, hasEscapedBytes, toByteString, toBytes } from "@amalgam/base/bytes";
import { formatAge, formatDate, formatStoredDate, SHORT_DATE_FORMAT } from "@amalgam/base/dates";
import { percentEncode } from "@amalgam/base/percent-encoding";
import { withSlashes } from "@amalgam/base/platform/paths";
import { firstLine, splitLines } from "@amalgam/base/strings";
import { toCbor } from "../data/cbor.ts";
import { type Data, isList, isScalar } from "../data/data.ts";
import { LossyText } from "../data/fields.ts";
import { toJson } from "../data/json.ts";
import { escapeText } from "../syntax/escapes.ts";
import { parseError } from "../syntax/tree.ts";
import { ENTITIES, escapeHtml } from "./text/documents.ts";
import { domainOf, emailOf, mailboxOf, personOf, shortUser } from "./text/people.ts";
import { fill, indentLines } from "./text/wrap.ts";
import { namedList, valueOfField } from "./values/collections.ts";
import type { Filter, Table } from "./values/definitions.ts";
import type { Scope } from "./values/scope.ts";
import { textOfScalar, type Value } from "./values/value.ts";

function textFilter(help: string, apply: (text: string, scope: Scope, original: Value) => Value): Filter {
  return { help, input: "text", apply };
}

function dataFilter(help: string, apply: (data: Data, scope: Scope) => Value): Filter {
  return { help, input: "data", apply };
}

function dateFilter(example: string, format: string): Filter {
  return {
    help: `A date, written like "${example}".`,
    input: "date",
    apply: (date) => formatDate(date, format),
  };
}

function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

function folderName(path: string): string {
  const head = path.slice(0, path.lastIndexOf("/") + 1);
  return /[^/]/.test(head) ? head.replace(/\/+$/, "") : head;
}

function isText(data: Data): data is string | LossyText {
  return typeof data === "string" || data instanceof LossyText;
}

function commonFolder(data: Data): string {
  if (isText(data)) return "";
  const paths = isScalar(data) ? [data] : isList(data) ? data : [...data.keys()];
  const [first = [], ...others] = paths.map((path) => {
    if (!isText(path)) throw parseError("argument is not a list of text");
    return textOfScalar(path).replace(/^\/+/, "").split("/").slice(0, -1);
  });
  const shared = first.findIndex((name, depth) => others.some((other) => other[depth] !== name));
  return (shared < 0 ? first : first.slice(0, shared)).join("/");
}

function count(data: Data): number {
  if (isText(data)) return byteLength(textOfScalar(data));
  if (isScalar(data)) throw parseError("not countable");
  return isList(data) ? data.length : data.size;
}

function reverse(data: Data): Value {
  if (!isList(data)) throw parseError("not reversible");
  return valueOfField(data.toReversed());
}

/** In text that the local encoding cannot decode, only ASCII letters change. */
function changeCase(change: (characters: string) => string): (text: string, scope: Scope) => string {
  return (text, { ui: { encoding } }) => {
    const characters = encoding.decode(text);
    return hasEscapedBytes(characters)
      ? text.replace(/[a-z]+/gi, change)
      : encoding.encode(change(characters));
  };
}

export const FILTERS: Table<Filter> = {
  addbreaks: textFilter("Puts an HTML line break before each line end.", (text) =>
    text.replaceAll("\n", "<br/>\n"),
  ),
  age: {
    help: 'How long ago a date was, such as "3 hours ago".',
    input: "date",
    apply: (date) => formatAge(date),
  },
  basename: textFilter("The part of a path after its last slash.", baseName),
  cbor: dataFilter("Any value as CBOR.", toCbor),
  commondir: dataFilter("The deepest folder that holds every path of a list.", commonFolder),
  count: dataFilter("The number of items in a list, or of bytes in a text.", count),
  dirname: textFilter("The part of a path before its last slash.", folderName),
  domain: textFilter("The domain of a user's email address.", domainOf),
  email: textFilter("A user's email address.", emailOf),
  emailuser: textFilter("The part of a user's email address before the @.", mailboxOf),
  escape: textFilter("Makes text safe in HTML, and drops NUL bytes.", escapeHtml),
  fill68: textFilter("Wraps text at 68 columns.", (text, { ui }) => fill(text, { width: 68 }, ui.encoding)),
  fill76: textFilter("Wraps text at 76 columns.", (text, { ui }) => fill(text, { width: 76 }, ui.encoding)),
  firstline: textFilter("The first line of a text.", firstLine),
  hex: textFilter("Each byte as two hexadecimal digits.", (text) => toBytes(text).toString("hex")),
  hgdate: {
    help: "A date as seconds since 1970 and seconds west of UTC.",
    input: "date",
    apply: formatStoredDate,
  },
  isodate: dateFilter("2024-03-09 14:05 +0100", "%Y-%m-%d %H:%M %1%2"),
  isodatesec: dateFilter("2024-03-09 14:05:30 +0100", "%Y-%m-%d %H:%M:%S %1%2"),
  json: dataFilter("Any value as JSON.", (data, { ui }) => toJson(data, ui.encoding, true)),
  lower: textFilter(
    "Text in small letters.",
    changeCase((characters) => characters.toLowerCase()),
  ),
  nonempty: textFilter('"(none)" in place of empty text.', (text) => text || "(none)"),
  obfuscate: textFilter("Each character as a numeric HTML entity.", (text, { ui }) =>
    [...ui.encoding.decode(text).toWellFormed()]
      .map((character) => `&#${character.codePointAt(0)};`)
      .join(""),
  ),
  permissions: textFilter("A file's flag in the manner of ls -l.", (flags) => {
    if (flags.includes("l")) return "lrwxrwxrwx";
    return flags.includes("x") ? "-rwxr-xr-x" : "-rw-r--r--";
  }),
  person: textFilter("A user's name, without the email address.", personOf),
  reverse: dataFilter("A list from its last item to its first.", reverse),
  revescape: textFilter("Makes a revision's name safe as one part of a URL's path.", (text) =>
    percentEncode(text, "/@").replaceAll("/", "%252F"),
  ),
  rfc3339date: dateFilter("2024-03-09T14:05:30+01:00", "%Y-%m-%dT%H:%M:%S%1:%2"),
  rfc822date: dateFilter("Sat, 09 Mar 2024 14:05:30 +0100", "%a, %d %b %Y %H:%M:%S %1%2"),
  short: textFilter("The first 12 digits of a hash.", (text) =>
    fromByteString(toByteString(text).slice(0, 12)),
  ),
  shortbisect: textFilter("A bisection status as one capital letter, or a space.", (text) =>
    text === "" ? " " : text[0].toUpperCase(),
  ),
  shortdate: dateFilter("2024-03-09", SHORT_DATE_FORMAT),
  slashpath: textFilter("A path with forward slashes, also on Windows.", (path) => withSlashes(path)),
  splitlines: textFilter("The lines of a text, each known as {line}.", (text) =>
    namedList("line", splitLines(text)),
  ),
  stringescape: textFilter("Writes unprintable bytes as backslash escapes.", escapeText),
  stringify: textFilter("Any value as text.", (text, _, original) =>
    original instanceof LossyText ? original : text,
  ),
  stripdir: textFilter(
    "A path's folder, or the path itself if it has none.",
    (path) => folderName(path) || baseName(path),
  ),
  tabindent: textFilter("Puts a tab before each line but the first.", (text) => indentLines(text, "\t", "")),
  upper: textFilter(
    "Text in capital letters.",
    changeCase((characters) => characters.toUpperCase()),
  ),
  urlescape: textFilter("Makes text safe in a URL.", (text) => percentEncode(text)),
  user: textFilter("A short form of a user, such as their login.", shortUser),
  utf8: textFilter("Converts text from the local encoding to UTF-8.", (text, { ui }, original) =>
    original instanceof LossyText ? original.stored : ui.encoding.fromLocal(text),
  ),
  xmlescape: textFilter("Makes text safe in XML.", (text) =>
    text
      .replace(/[&<>"']/g, (character) => ENTITIES[character])
      .replace(/[\x00-\x08\x0b\x0c\x0e-\x1f]/g, " "),
  ),
};
