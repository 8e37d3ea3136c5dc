/** Whatever holds a revision's text to build the next one from. */
export interface TextHolder {
  /** The bytes that it holds. */
  readonly heldBytes: number;
  dropTexts(): void;
}

const MOST_HOLDERS = 512;

/** Bounds the memory that a store's revlogs spend on texts, by emptying the longest-standing holders. */
export class TextCache {
  private readonly holders = new Map<TextHolder, number>();
  private total = 0;

  constructor(private readonly mostBytes: number) {}

  /** Call after a holder's size has changed. */
  update(holder: TextHolder): void {
    this.total += holder.heldBytes - (this.holders.get(holder) ?? 0);
    this.holders.set(holder, holder.heldBytes);
    if (this.total <= this.mostBytes && this.holders.size <= MOST_HOLDERS) return;
    for (const other of this.holders.keys()) {
      if (this.total <= this.mostBytes && this.holders.size <= MOST_HOLDERS) break;
      if (other !== holder) this.release(other);
    }
  }

  releaseOthers(holder: TextHolder): void {
    for (const other of this.holders.keys()) if (other !== holder) this.release(other);
  }

  release(holder: TextHolder): void {
    holder.dropTexts();
    this.total -= this.holders.get(holder) ?? 0;
    this.holders.delete(holder);
  }
}
