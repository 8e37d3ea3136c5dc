// Mercurial's ways to spell a long option, which commander does not have: unique prefixes, and an opposite for
// every flag.
import type { OptionTable } from "@amalgam/api/interfaces/options";
import { flagName } from "./flag-name.ts";

export interface Spelling {
  /** In full, without the dashes. */
  readonly name: string;
  /** In the option table. */
  readonly key: string;
  readonly isOpposite: boolean;
}

const NEVER_NEGATED = ["help", "noninteractive", "version"];

export function longSpellings(table: OptionTable): Map<string, Spelling> {
  const spellings = new Map<string, Spelling>();
  for (const [key, { type }] of Object.entries(table)) {
    const name = flagName(key);
    spellings.set(name, { name, key, isOpposite: false });
    if (type !== "boolean" || NEVER_NEGATED.includes(key)) continue;
    const opposite = name.startsWith("no-") ? name.slice("no-".length) : `no-${name}`;
    if (!spellings.has(opposite)) spellings.set(opposite, { name: opposite, key, isOpposite: true });
  }
  return spellings;
}

/** What a name that the user typed can stand for. */
export function expansionsOf(typed: string, spellings: ReadonlyMap<string, Spelling>): Spelling[] {
  const exact = spellings.get(typed);
  return exact ? [exact] : [...spellings.values()].filter(({ name }) => name.startsWith(typed));
}
