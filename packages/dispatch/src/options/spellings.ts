// Mercurial's ways to spell a long option, which commander does not have: unique prefixes, and an opposite for
// every flag.
import type { OptionTable } from "@amalgam/api/interfaces/options";
import { flagName } from "./flag-name.ts";
import { GLOBAL_OPTIONS } from "./global-options.ts";

export interface Spelling {
  /** In the option table. */
  readonly key: string;
  readonly isOpposite: boolean;
}

const NEVER_NEGATED = ["help", "noninteractive", "version"];

function longSpellings(table: OptionTable): Map<string, Spelling> {
  const spellings = new Map<string, Spelling>();
  for (const [key, { type }] of Object.entries(table)) {
    const name = flagName(key);
    spellings.set(name, { key, isOpposite: false });
    if (type !== "boolean" || NEVER_NEGATED.includes(key)) continue;
    const other = opposite(name);
    if (!spellings.has(other)) spellings.set(other, { key, isOpposite: true });
  }
  return spellings;
}

/** Gives Mercurial's long flags for the command, if it has that command. */
export type MercurialFlags = () => readonly string[] | undefined;

function opposite(name: string): string {
  return name.startsWith("no-") ? name.slice("no-".length) : `no-${name}`;
}

export class Spellings {
  private readonly own: Map<string, Spelling>;

  constructor(
    table: OptionTable,
    private readonly mercurialFlags?: MercurialFlags,
  ) {
    this.own = longSpellings(table);
  }

  /** Undefined for a flag that only Mercurial has. */
  get(name: string): Spelling | undefined {
    return this.own.get(name);
  }

  /** The full names that a typed one can stand for. Mercurial's count even if we lack them, and come first. */
  expand(typed: string): string[] {
    if (this.own.has(typed)) return [typed];
    const ours = [...this.own.keys()].filter((name) => name.startsWith(typed));
    const flags = this.mercurialFlags?.();
    if (!flags) return ours;
    if (flags.includes(typed)) return [typed];
    const isTheirs = (name: string) =>
      flags.includes(name) ||
      flags.includes(opposite(name)) ||
      Object.hasOwn(GLOBAL_OPTIONS, this.own.get(name)?.key ?? "");
    const lacking = flags.filter((name) => name.startsWith(typed) && !this.own.has(name));
    const theirs = [...lacking, ...ours.filter(isTheirs)];
    return theirs.length > 0 ? theirs : ours;
  }
}
