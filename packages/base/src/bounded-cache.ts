/** A map that forgets its least recently used entries once their weights add up to more than a limit. */
export class BoundedCache<Key, Value> {
  private readonly entries = new Map<Key, { readonly value: Value; readonly weight: number }>();
  private total = 0;
  private newest: object | undefined;

  /** @param leastCount How many entries are kept whatever they weigh. */
  constructor(
    private readonly limit: number,
    private readonly leastCount = 1,
  ) {}

  get(key: Key): Value | undefined {
    const entry = this.entries.get(key);
    if (!entry || entry === this.newest) return entry?.value;
    this.newest = entry;
    this.entries.delete(key);
    this.entries.set(key, entry);
    return entry.value;
  }

  set(key: Key, value: Value, weight = 1): void {
    this.delete(key);
    const entry = { value, weight };
    this.entries.set(key, entry);
    this.newest = entry;
    this.total += weight;
    if (this.total <= this.limit) return;
    for (const oldest of this.entries.keys()) {
      if (this.total <= this.limit || this.entries.size <= this.leastCount) break;
      this.delete(oldest);
    }
  }

  delete(key: Key): void {
    this.total -= this.entries.get(key)?.weight ?? 0;
    this.entries.delete(key);
  }

  clear(): void {
    this.entries.clear();
    this.newest = undefined;
    this.total = 0;
  }
}
