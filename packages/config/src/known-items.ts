import { EXCHANGE_ITEMS } from "./items/exchange.ts";
import { EXPERIMENTAL_ITEMS } from "./items/experimental.ts";
import { LOCAL_ITEMS } from "./items/local.ts";
import { OTHER_TOOLS_ITEMS } from "./items/other-tools.ts";
import { PATTERN_ITEMS } from "./items/patterns.ts";
import { type ItemTable, type KnownItem, toKnownItem } from "./items/table.ts";

const MERCURIAL_ITEMS: ItemTable = {
  ...LOCAL_ITEMS,
  ...EXCHANGE_ITEMS,
  ...EXPERIMENTAL_ITEMS,
  ...OTHER_TOOLS_ITEMS,
};

export interface NamedItem extends KnownItem {
  readonly section: string;
  /** `*` stands for every name in the section. */
  readonly name: string;
  /** Who declared it, if it is not Mercurial's. */
  readonly extension?: string;
  readonly help?: string;
}

function ownProperty<Value>(
  table: Readonly<Record<string, Value>> | undefined,
  key: string,
): Value | undefined {
  return table && Object.hasOwn(table, key) ? table[key] : undefined;
}

/** The types and defaults of Mercurial's settings, and of those that extensions declare. */
export class KnownItems {
  constructor(private readonly declared = new Map<string, NamedItem>()) {}

  copy(): KnownItems {
    return new KnownItems(new Map(this.declared));
  }

  declare(item: NamedItem): void {
    this.declared.set(`${item.section}.${item.name}`, item);
  }

  /** Takes over what another has had declared. */
  adopt(other: KnownItems): void {
    for (const item of other.declared.values()) this.declare(item);
  }

  find(section: string, name: string): KnownItem | undefined {
    const entry =
      ownProperty(ownProperty(MERCURIAL_ITEMS, section), name) ??
      this.declared.get(`${section}.${name}`) ??
      ownProperty(PATTERN_ITEMS, section)?.find(([pattern]) => pattern.test(name))?.[1] ??
      this.declared.get(`${section}.*`);
    return entry === undefined ? undefined : toKnownItem(entry);
  }

  /** Every item that has a fixed name. */
  all(): NamedItem[] {
    const mercurials = Object.entries(MERCURIAL_ITEMS).flatMap(([section, items]) =>
      Object.entries(items).map(([name, entry]) => ({ ...toKnownItem(entry), section, name })),
    );
    return [...mercurials, ...this.declared.values()].filter((item) => item.name !== "*");
  }

  /** What extensions have declared in a section. */
  declaredIn(section: string): NamedItem[] {
    return [...this.declared.values()].filter((item) => item.section === section && item.name !== "*");
  }

  /** The declared items that have a help text. */
  described(): NamedItem[] {
    return [...this.declared.values()].filter((item) => item.help);
  }

  sections(): Set<string> {
    const declared = [...this.declared.values()].map((item) => item.section);
    return new Set([...Object.keys(MERCURIAL_ITEMS), ...Object.keys(PATTERN_ITEMS), ...declared]);
  }
}
