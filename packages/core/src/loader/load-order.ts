interface Ordered {
  readonly name: string;
  readonly after?: readonly string[];
}

/**
 * The items in their own order, except that each follows those that it names. Those that wait for each other
 * cannot be placed, and are given apart.
 */
export function inLoadOrder<Item extends Ordered>(
  items: readonly Item[],
): { ordered: Item[]; circular: Item[] } {
  const waiting = [...items];
  const ordered: Item[] = [];
  const isReady = (item: Item) =>
    !waiting.some((other) => other !== item && item.after?.includes(other.name));
  for (let next = waiting.findIndex(isReady); next >= 0; next = waiting.findIndex(isReady)) {
    ordered.push(...waiting.splice(next, 1));
  }
  return { ordered, circular: waiting };
}
