/**
 * What a resident process keeps from one command for the next: one object of each class that asks for it. Each is
 * responsible for holding what it has against the disk before it is used.
 */
export class Retained {
  /** Set once somebody else's code has run in the process, which might change what it is handed. */
  isExposed = false;
  private readonly kept = new Map<unknown, object>();

  of<Kept extends object>(kind: new (retained: Retained) => Kept): Kept {
    if (!this.kept.has(kind)) this.kept.set(kind, new kind(this));
    return this.kept.get(kind) as Kept;
  }

  /** Lets go of everything. What has a `close` method is closed. */
  clear(): void {
    for (const each of this.kept.values()) (each as { close?(): void }).close?.();
    this.kept.clear();
  }
}
