// Users' map files include a built-in style, and then use or replace its entries. So the names of entries are
// fixed, and so is which entry prints which part of the output.

/** Templates by name. */
export type Entries = Readonly<Record<string, string>>;

export interface Style {
  readonly entries: Entries;
  readonly aliases?: Entries;
}

export type Verbosity = "quiet" | "normal" | "verbose" | "debug";

/** The entries that show one changeset. A verbosity without one of its own takes the nearest. */
export function changesetEntries(
  verbosities: readonly Verbosity[],
  layout: (verbosity: Verbosity) => string,
): Entries {
  return Object.fromEntries(
    verbosities.map((each) => [each === "normal" ? "changeset" : `changeset_${each}`, layout(each)]),
  );
}

/** An expression in the colours of its labels. */
export function colored(labels: string, expression: string): string {
  return `{label("${labels}", ${expression})}`;
}

interface Punctuation {
  readonly before?: string;
  readonly between: string;
  readonly after?: string;
  /** Those of each item but the last. */
  readonly labels?: string;
}

/** The entries that punctuate a list such as `{tags}`, given the name of its item. */
export function punctuated(item: string, marks: Punctuation, value = `{${item}}`): Entries {
  const { before, between, after = "", labels } = marks;
  const plural = item.endsWith("ch") ? `${item}es` : `${item}s`;
  return {
    [item]: labels ? colored(labels, `"${value}${between}"`) : value + between,
    [`last_${item}`]: value + after,
    ...(before && { [`start_${plural}`]: before }),
  };
}
