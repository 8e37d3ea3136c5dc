// Help for the settings that extensions declare.
import type { NamedItem } from "@amalgam/config/known-items";
import { entries } from "./topic.ts";

export function meaningOf({ help = "", default: value = "" }: NamedItem): string {
  const shown = typeof value === "boolean" ? (value ? "yes" : "no") : [value].flat().join(", ");
  return shown === "" ? help : `${help} (default: ${shown})`;
}

/** The topic's text with an entry for each item, at the end of its section or in a new one. */
export function withSettings(text: string, items: readonly NamedItem[]): string {
  const parts = text.trimEnd().split(/\n\n(?=# \S[^\n]*\n\n)/);
  for (const item of items) {
    const isItsSection = (part: string) => /^# (.*)/.exec(part)?.[1].split(", ").includes(item.section);
    if (!parts.some(isItsSection)) parts.push(`# ${item.section}`);
    parts[parts.findIndex(isItsSection)] += `\n\n${entries([[item.name, meaningOf(item)]])}`;
  }
  return parts.join("\n\n");
}
