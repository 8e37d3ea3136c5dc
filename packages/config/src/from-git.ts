import type { Item } from "./edit.ts";

const ESCAPES: Readonly<Record<string, string>> = { n: " ", t: "\t", b: "\b", "\n": "" };

/** A section's header, a key with all of its value, or the rest of a line. */
const STATEMENT =
  /\s*(?:\[((?:"(?:\\.|[^"\\\n])*"|[^\]\n])*)\]|([\w-]+)[ \t]*=((?:\\.|"(?:\\.|[^"\\\n])*"|[^\n\\;#])*)|[^\n]+)/gs;

/** Double quotes only protect what is between them, and a backslash is an escape everywhere. */
function unquoted(value: string): string {
  return value.trim().replace(/\\(.)|"/gs, (_, escaped = "") => ESCAPES[escaped] ?? escaped);
}

/** Git's dialect as plain INI: one statement on a line, no comments, and every value as a JSON string. */
function asPlainIni(text: string): string {
  const lines = Array.from(text.replaceAll("\r\n", "\n").matchAll(STATEMENT), ([, section, key, value]) => {
    if (section !== undefined) return `[${section.trim().toLowerCase().replace(/\W/g, "-")}]`;
    return key ? `${key.toLowerCase()} = ${JSON.stringify(unquoted(value))}` : "";
  });
  return lines.join("\n");
}

/** Git's sections and keys are not case-sensitive, and may be repeated. */
function gitValues(text: string): Map<string, string> {
  const ini: typeof import("ini") = require("ini");
  const values = new Map<string, string>();
  for (const [section, items] of Object.entries(ini.parse(asPlainIni(text)))) {
    if (typeof items !== "object" || items === null) continue;
    for (const [name, value] of Object.entries(items)) values.set(`${section}.${name}`, String(value));
  }
  return values;
}

/** The hgrc items that say what a `.gitconfig` says. */
export function itemsFromGit(text: string): Item[] {
  const git = gitValues(text);
  const email = git.get("user.email");
  const username = [git.get("user.name"), email && `<${email}>`].filter(Boolean).join(" ");
  const items: (readonly [string, string, string | undefined])[] = [
    ["ui", "username", username],
    ["ui", "editor", git.get("core.editor")],
    ["ui", "ignore.git", git.get("core.excludesfile")],
    ["pager", "pager", git.get("core.pager")],
  ];
  return items.filter((item): item is Item => Boolean(item[2]));
}
