// Functions that shape text.
import { byteLength, fromByteString, toByteString } from "@amalgam/base/bytes";
import { columnWidth, truncateToColumns } from "@amalgam/base/columns";
import { RegexSyntaxError } from "@amalgam/base/python-regex";
import { splitWords, trim } from "@amalgam/base/strings";
import { compileRegex } from "../../syntax/text-pattern.ts";
import { parseError } from "../../syntax/tree.ts";
import { formatDocument } from "../text/documents.ts";
import { fill, indentLines } from "../text/wrap.ts";
import { SingleRow } from "../values/collections.ts";
import type { Argument, Table, TemplateFunction } from "../values/definitions.ts";
import type { Scope } from "../values/scope.ts";
import { NoMatch } from "../values/structures.ts";
import type { Value } from "../values/value.ts";

/** Names that Mercurial keeps for itself in a template's scope. */
const RESERVED_NAMES = ["cache", "ctx", "fctx", "repo", "revcache", "ui"];

function withoutEffects(text: string): string {
  return text.replace(/\x1b\[[0-9;]*m/g, "");
}

function regexOf(scope: Scope, name: string, pattern: string) {
  return scope.templater.remember(`regex ${pattern}`, () =>
    compileRegex(pattern, () => `${name} got an invalid pattern: ${pattern}`),
  );
}

function pad(scope: Scope, _: unknown, named: ReadonlyMap<string, Argument>): string {
  const { encoding } = scope.ui;
  const width = named.get("width")?.integer(scope, "pad() expects an integer width") ?? 0;
  const text = named.get("text")?.text(scope) ?? "";
  const filler = named.get("fillchar")?.text(scope) ?? " ";
  if (byteLength(withoutEffects(filler)) !== 1) throw parseError("pad() expects a single fill character");
  const onLeft = named.get("left")?.isTrue(scope) ?? false;
  const missing = width - columnWidth(withoutEffects(text), encoding);
  if (missing < 0 && named.get("truncate")?.isTrue(scope)) {
    return truncateToColumns(withoutEffects(text), width, encoding, { fromStart: onLeft });
  }
  if (missing > 2 ** 24) throw parseError("pad() got a width that is too large");
  const padding = filler.repeat(Math.max(0, missing));
  return onLeft ? padding + text : text + padding;
}

function search(scope: Scope, args: readonly Argument[]): Value {
  const [pattern, text] = args.map((argument) => argument.text(scope));
  const regex = regexOf(scope, "search", pattern);
  const reserved = RESERVED_NAMES.filter((name) => regex.source.includes(`(?<${name}>`)).map(
    (name) => `'${name}'`,
  );
  if (reserved.length > 0)
    throw parseError(`invalid group ${reserved.join(", ")} in search pattern: ${pattern}`);
  const match = regex.search(text);
  if (!match) return new NoMatch();
  const groups = [...match.groups.entries(), ...match.named].map(([name, group]) => [name, group ?? null]);
  return new SingleRow({ fields: Object.fromEntries(groups) }, () => match.groups[0] ?? "");
}

function strip(text: string, characters: string): string {
  const [bytes, unwanted] = [toByteString(text), toByteString(characters)];
  let [start, end] = [0, bytes.length];
  while (start < end && unwanted.includes(bytes[start])) start++;
  while (end > start && unwanted.includes(bytes[end - 1])) end--;
  return fromByteString(bytes.slice(start, end));
}

function substitute(scope: Scope, args: readonly Argument[]): string {
  const [pattern, replacement, text] = args.map((argument) => argument.text(scope));
  try {
    return regexOf(scope, "sub", pattern).replace(text, replacement);
  } catch (error) {
    throw error instanceof RegexSyntaxError
      ? parseError(`sub got an invalid replacement: ${replacement}`)
      : error;
  }
}

function word(scope: Scope, args: readonly Argument[]): string {
  if (args.length < 2 || args.length > 3)
    throw parseError(`word expects two or three arguments, got ${args.length}`);
  const index = args[0].integer(scope, "word expects an integer index");
  const [text, separator] = args.slice(1).map((argument) => argument.text(scope));
  if (separator === "") throw parseError("word expects a separator that is not empty");
  return (separator ? text.split(separator) : splitWords(text)).at(index) ?? "";
}

export const TEXT_FUNCTIONS: Table<TemplateFunction> = {
  fill: {
    signature: "text[, width[, firstindent[, laterindent]]]",
    help: "Wraps paragraphs, by default at 76 columns.",
    arity: [1, 4],
    usage: "fill expects one to four arguments",
    call(scope, [text, columns, ...indents]) {
      const paragraphs = text.text(scope);
      const width = columns?.integer(scope, "fill expects an integer width") ?? 76;
      const [firstIndent, laterIndent] = indents.map((indent) => indent.text(scope));
      return fill(paragraphs, { width, firstIndent, laterIndent }, scope.ui.encoding);
    },
  },
  indent: {
    signature: "text, indent[, firstindent]",
    help: "Puts the indent before each line that is not blank.",
    arity: [2, 3],
    usage: "indent() expects two or three arguments",
    call(scope, args) {
      const [text, indent, firstIndent = indent] = args.map((argument) => argument.text(scope));
      return indentLines(text, indent, firstIndent);
    },
  },
  label: {
    signature: "label, text",
    help: "The text in the colour that [color] gives the label.",
    arity: [2, 2],
    usage: "label expects two arguments",
    call: (scope, [label, text]) =>
      scope.templater.isColored ? scope.ui.label(text.text(scope), label.word(scope)) : text.text(scope),
  },
  pad: {
    signature: "text, width[, fillchar[, left[, truncate]]]",
    help: "Fills text out to a width: on the left if left is true, and cutting longer text if truncate is.",
    parameters: { names: ["text", "width", "fillchar", "left", "truncate"] },
    arity: [2, 5],
    usage: "pad() expects two to four arguments",
    call: pad,
  },
  rstdoc: {
    signature: "text, style",
    help: 'Lays out simple reStructuredText, as HTML if style is "html".',
    arity: [2, 2],
    usage: "rstdoc expects two arguments",
    call: (scope, [text, style]) =>
      formatDocument(text.text(scope), style.text(scope) === "html", scope.ui.encoding),
  },
  search: {
    signature: "regex, text",
    help: "The first match. With %, its groups are {1}, {2} and so on, or go by their names.",
    arity: [2, 2],
    usage: "search expects two arguments",
    call: search,
  },
  separate: {
    signature: "separator, text...",
    help: "The texts that are not empty, with the separator between them.",
    parameters: { names: ["sep"], rest: true },
    call(scope, args, named) {
      const texts = args.map((argument) => argument.text(scope));
      return texts.filter((text) => text !== "").join(named.get("sep")?.text(scope));
    },
  },
  startswith: {
    signature: "start, text",
    help: "The text if it begins with start, otherwise nothing.",
    arity: [2, 2],
    usage: "startswith expects two arguments",
    call(scope, args) {
      const [start, text] = args.map((argument) => argument.text(scope));
      return text.startsWith(start) ? text : "";
    },
  },
  strip: {
    signature: "text[, characters]",
    help: "The text without white space, or these characters, at its ends.",
    arity: [1, 2],
    usage: "strip expects one or two arguments",
    call: (scope, [text, characters]) =>
      characters ? strip(text.text(scope), characters.text(scope)) : trim(text.text(scope)),
  },
  sub: {
    signature: "regex, replacement, text",
    help: "Replaces every match.",
    arity: [3, 3],
    usage: "sub expects three arguments",
    call: substitute,
  },
  word: {
    signature: "number, text[, separator]",
    help: "One word of a text, counted from 0, or from the end if negative.",
    call: word,
  },
};
