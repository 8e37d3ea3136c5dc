import type { Item } from "./edit.ts";

/** On one line, and without the quotes that the ini package leaves on a value which a comment follows. */
function tidiedValue(value: string): string {
  return value.replace(/^"([^"]*)"$/, "$1").replace(/\s*[\r\n]\s*/g, " ");
}

/** Git's sections and keys are not case-sensitive, and may be repeated. */
function gitValues(text: string): Map<string, string> {
  const ini: typeof import("ini") = require("ini");
  // The ini package wants section headers at the very start of a line, and knows no continued lines.
  const tidied = text.replace(/\\\r?\n/g, "").replace(/^[ \t]+/gm, "");
  const values = new Map<string, string>();
  for (const [section, items] of Object.entries(ini.parse(tidied))) {
    if (typeof items !== "object" || items === null) continue;
    for (const [name, value] of Object.entries(items)) {
      if (typeof value === "string") values.set(`${section}.${name}`.toLowerCase(), tidiedValue(value));
    }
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
