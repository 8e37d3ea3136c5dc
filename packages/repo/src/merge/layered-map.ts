/** A map that a series of attempts builds up, each at the cost of what it sets. One that fails is just dropped. */
export class LayeredMap<Key, Value> {
  /** What has been set since this map was made, or last continued. */
  readonly recent = new Map<Key, Value>();

  constructor(private readonly settled = new Map<Key, Value>()) {}

  /** A copy for the next attempt. The maps that this one continues must not be used again. */
  continued(): LayeredMap<Key, Value> {
    for (const [key, value] of this.recent) this.settled.set(key, value);
    this.recent.clear();
    return new LayeredMap(this.settled);
  }

  has(key: Key): boolean {
    return this.recent.has(key) || this.settled.has(key);
  }

  get(key: Key): Value | undefined {
    return this.recent.has(key) ? this.recent.get(key) : this.settled.get(key);
  }

  set(key: Key, value: Value): void {
    this.recent.set(key, value);
  }

  keys(): Set<Key> {
    return new Set([...this.settled.keys(), ...this.recent.keys()]);
  }
}
