// Finds lines of hgrc files that are valid, but probably do not do what their author meant.

import { readFileIfExists } from "@amalgam/base/platform/files";
import { resolve } from "@amalgam/base/platform/paths";
import { similarNames } from "@amalgam/base/similar-names";
import type { Config } from "./config.ts";
import type { Assignment } from "./grammar.ts";
import { FORMER_NAMES } from "./items/patterns.ts";
import type { KnownItem } from "./items/table.ts";
import type { KnownItems } from "./known-items.ts";
import { type FileStatement, readStatements } from "./read-file.ts";
import { parseBoolean, parseByteCount, parseInteger, parseNumber } from "./values.ts";
import { settingsWithoutEffect } from "./without-effect.ts";

export interface Problem {
  readonly file: string;
  readonly line: number;
  readonly message: string;
}

const TYPES = {
  boolean: { parse: parseBoolean, expected: "yes or no" },
  integer: { parse: parseInteger, expected: "a whole number" },
  number: { parse: parseNumber, expected: "a number" },
};

/** Items whose default is a plain number, and which also take sizes such as `10MB`. */
const SIZES = ["ui.large-file-limit", "experimental.maxdeltachainspan"];
/** Items whose default is a whole number of seconds, and which also take fractions. */
const DURATIONS = ["progress.delay", "progress.changedelay", "progress.estimateinterval"];
const TEMPLATE_SECTIONS = [
  "command-templates",
  "committemplate",
  "templates",
  "templatealias",
  "revsetalias",
];

function editDistance(left: string, right: string): number {
  let above = Array.from({ length: right.length + 1 }, (_, column) => column);
  for (const [row, character] of [...left].entries()) {
    const current = [row + 1];
    for (const [column, other] of [...right].entries()) {
      const replaced = above[column] + (character === other ? 0 : 1);
      current.push(Math.min(replaced, above[column + 1] + 1, current[column] + 1));
    }
    above = current;
  }
  return above[above.length - 1];
}

function nearest(typed: string, known: Iterable<string>): string | undefined {
  const lowered = typed.toLowerCase();
  return similarNames(lowered, known).sort(
    (left, right) => editDistance(lowered, left) - editDistance(lowered, right),
  )[0];
}

function findItem(known: KnownItems, { section, name }: Assignment): KnownItem | undefined {
  const renamed = Object.entries(FORMER_NAMES).find(
    ([, former]) => former[0] === section && former[1] === name,
  );
  const [, currentSection = section, currentName = name] = /^([^.]+)\.(.+)$/.exec(renamed?.[0] ?? "") ?? [];
  return known.find(currentSection, currentName);
}

function unknownKey(known: KnownItems, { section, name }: Assignment): string {
  if (section === "") return `${name} is outside any section`;
  const items = known.all();
  const sibling = nearest(
    name,
    items.filter((item) => item.section === section).map((item) => item.name),
  );
  const elsewhere = items.filter((item) => item.name === name).map((item) => item.section);
  const otherSection = nearest(section, elsewhere) ?? (sibling ? undefined : elsewhere[0]);
  const meantSection = known.sections().has(section) ? undefined : nearest(section, known.sections());
  const guess = otherSection ?? meantSection;
  const suggestion = guess ? `${guess}.${name}` : sibling && `${section}.${sibling}`;
  return `unknown key ${section}.${name}${suggestion ? ` (did you mean ${suggestion}?)` : ""}`;
}

function wrongType({ section, name, value }: Assignment, { type }: KnownItem): string | undefined {
  const key = `${section}.${name}`;
  if (type === "string" || type === "list") return undefined;
  if (SIZES.includes(key))
    return parseByteCount(value) === undefined ? `${key} must be a size, not '${value}'` : undefined;
  const { parse, expected } = TYPES[DURATIONS.includes(key) ? "number" : type];
  return parse(value) === undefined ? `${key} must be ${expected}, not '${value}'` : undefined;
}

/** How the value differs from what an INI file would make of the same line. */
function unlikeIni({ section, name, value }: Assignment, item: KnownItem | undefined): string | undefined {
  const isShell = section === "hooks" || (section === "alias" && value.startsWith("!"));
  if (isShell || value.includes("\n")) return undefined;
  const ini: typeof import("ini") = require("ini");
  const inIni = ini.unsafe(value);
  if (inIni === value || typeof inIni !== "string") return undefined;
  const quoted = /^(["']).*\1$/.test(value);
  const takesQuotes = TEMPLATE_SECTIONS.includes(section) || /template$/.test(name) || item?.type === "list";
  if (quoted) {
    return takesQuotes
      ? undefined
      : `the quotes are part of the value of ${section}.${name}; without them it is ${inIni}`;
  }
  const rest = value.startsWith(inIni) ? value.slice(inIni.length) : "";
  if (!/^\s+[;#]/.test(rest) && !(inIni === "" && /^[;#]\s/.test(rest))) return undefined;
  return `'${rest.trim()}' is part of the value of ${section}.${name}; a comment needs a line of its own`;
}

function invisibleCharacter({ section, name, value }: Assignment): string | undefined {
  const code = /[\x00-\x08\x0e-\x1f\u00a0\u200b\ufeff]/.exec(value)?.[0].charCodeAt(0);
  if (code === undefined) return undefined;
  const digits = code.toString(16).toUpperCase().padStart(4, "0");
  return `the value of ${section}.${name} has the invisible character U+${digits}`;
}

function problemsOf(statement: FileStatement, config: Config): (string | undefined)[] {
  const { known } = config;
  if (statement.kind === "include")
    return statement.missing ? [`the included file ${statement.path} does not exist`] : [];
  if (statement.kind !== "set") return [];
  const item = findItem(known, statement);
  const meaning = item ? wrongType(statement, item) : unknownKey(known, statement);
  const key = `${statement.section}.${statement.name}`;
  const effect = settingsWithoutEffect(config).includes(key) ? `${key} has no effect in Amalgam` : undefined;
  return [meaning, effect, unlikeIni(statement, item), invisibleCharacter(statement)];
}

/** The problems in every file that the settings were read from, in order. */
export function checkFiles(config: Config): Problem[] {
  return [...new Set(config.files)].flatMap((file) => {
    const contents = readFileIfExists(resolve(config.surroundings.cwd, file));
    return (contents ? readStatements(contents, file, config.surroundings) : []).flatMap((statement) =>
      problemsOf(statement, config)
        .filter((message) => message !== undefined)
        .map((message) => ({ file: statement.file, line: statement.line, message })),
    );
  });
}
