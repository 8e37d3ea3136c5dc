/**
 * Random choices that depend only on a key and the question, never on the choices made before. A step therefore
 * chooses much the same when the steps before it are taken away, which is what lets a failure shrink.
 */
export class Dice {
  constructor(private readonly key: string) {}

  /** From 0 up to 1. */
  fraction(question: string): number {
    let hash = 0x811c9dc5;
    const text = `${this.key}/${question}`;
    for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
    hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    return ((hash ^ (hash >>> 16)) >>> 0) / 2 ** 32;
  }

  chance(question: string, probability: number): boolean {
    return this.fraction(question) < probability;
  }

  below(question: string, limit: number): number {
    return Math.floor(this.fraction(question) * limit);
  }

  shuffled<Item>(question: string, items: readonly Item[], nameOf: (item: Item) => string = String): Item[] {
    const rank = (item: Item) => this.fraction(`${question}/${nameOf(item)}`);
    return [...items].sort((left, right) => rank(left) - rank(right));
  }

  pick<Item>(question: string, items: readonly Item[], nameOf?: (item: Item) => string): Item | undefined {
    return this.shuffled(question, items, nameOf)[0];
  }

  weighted<Name extends string>(question: string, weights: Readonly<Partial<Record<Name, number>>>): Name {
    const entries = Object.entries(weights) as [Name, number][];
    let rest = this.fraction(question) * entries.reduce((sum, [, weight]) => sum + weight, 0);
    for (const [name, weight] of entries) {
      rest -= weight;
      if (rest < 0) return name;
    }
    return entries[0][0];
  }

  /** Each flag with its own probability. A flag may be several words. */
  flags(probabilities: Readonly<Record<string, number>>): string[] {
    return Object.entries(probabilities).flatMap(([flag, probability]) =>
      this.chance(flag, probability) ? flag.split(" ") : [],
    );
  }
}
