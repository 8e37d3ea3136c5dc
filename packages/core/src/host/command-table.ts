import { HgError } from "@amalgam/base/errors";

export interface Named {
  readonly name: string;
  readonly aliases: readonly string[];
}

export class UnknownCommand extends HgError {
  constructor(readonly typed: string) {
    super("input", `unknown command '${typed}'`);
  }
}

export class AmbiguousCommand extends HgError {
  constructor(
    readonly typed: string,
    readonly candidates: readonly string[],
  ) {
    super("input", `command '${typed}' is ambiguous`);
  }
}

/** Commands by name, alias or unique prefix. A later entry takes over the names of an earlier one. */
export class CommandTable<Entry extends Named> {
  private readonly byName = new Map<string, Entry>();

  /** A copy with more entries on top. */
  extended<Added extends Named>(entries: readonly Added[]): CommandTable<Entry | Added> {
    const table = new CommandTable<Entry | Added>();
    for (const [name, entry] of this.byName) table.byName.set(name, entry);
    for (const entry of entries) table.add(entry);
    return table;
  }

  add(entry: Entry): void {
    this.byName.set(entry.name, entry);
    for (const alias of entry.aliases) this.byName.set(alias, entry);
  }

  entries(): Entry[] {
    return [...new Set(this.byName.values())];
  }

  names(): string[] {
    return [...this.byName.keys()];
  }

  get(name: string): Entry | undefined {
    return this.byName.get(name);
  }

  /** The commands that start with `prefix`, each under its first such name. Debug commands are a last resort. */
  matching(prefix: string): Map<string, Entry> {
    const found = new Map<Entry, string>();
    for (const [name, entry] of this.byName) {
      if (name.startsWith(prefix) && !found.has(entry)) found.set(entry, name);
    }
    const ordinary = [...found].filter(
      ([entry, name]) => ![entry.name, name].some((each) => each.startsWith("debug")),
    );
    return new Map((ordinary.length > 0 ? ordinary : [...found]).map(([entry, name]) => [name, entry]));
  }

  /** With `strict`, prefixes do not count. */
  find(typed: string, strict = false): Entry {
    const exact = this.byName.get(typed);
    if (exact) return exact;
    const candidates = strict ? new Map<string, Entry>() : this.matching(typed);
    if (candidates.size > 1) throw new AmbiguousCommand(typed, [...candidates.keys()].sort());
    const [only] = candidates.values();
    if (!only) throw new UnknownCommand(typed);
    return only;
  }
}
