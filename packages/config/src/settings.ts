export interface Setting {
  readonly value: string;
  /** `file:line`, an option such as `--config`, or a variable such as `$EDITOR`. */
  readonly source: string;
  /** Grows with each file read. It decides between an item and its former name. */
  readonly level: number;
  /** The folder that a relative location in `[paths]` starts from. */
  readonly baseFolder: string;
}

/** Settings by section and name, each section in the order in which its items were last set. */
export class Settings {
  constructor(readonly sections = new Map<string, Map<string, Setting>>()) {}

  copy(): Settings {
    return new Settings(new Map([...this.sections].map(([section, items]) => [section, new Map(items)])));
  }

  get(section: string, name: string): Setting | undefined {
    return this.sections.get(section)?.get(name);
  }

  /** Notes a heading, which may stay empty. */
  open(section: string): void {
    if (!this.sections.has(section)) this.sections.set(section, new Map());
  }

  /** An undefined setting removes the item. */
  set(section: string, name: string, setting: Setting | undefined): void {
    const items = this.sections.get(section) ?? new Map<string, Setting>();
    items.delete(name);
    if (setting) this.sections.set(section, items.set(name, setting));
  }

  *[Symbol.iterator](): Generator<[section: string, name: string, setting: Setting]> {
    for (const [section, items] of this.sections) {
      for (const [name, setting] of items) yield [section, name, setting];
    }
  }
}
