import { statIfExists } from "@amalgam/base/platform/files";

/** Something read from files on first use, and read again once another process has changed them. */
export class Reloadable<Value> {
  private value: Value | undefined;
  private stamp = "";

  constructor(
    private readonly paths: () => readonly string[],
    private readonly load: () => Value,
  ) {}

  get loaded(): Value | undefined {
    return this.value;
  }

  get(): Value {
    if (this.value === undefined) {
      // Taken first, so that a change during the read is noticed later.
      this.stamp = this.currentStamp();
      this.value = this.load();
    }
    return this.value;
  }

  isStale(): boolean {
    return this.value !== undefined && this.stamp !== this.currentStamp();
  }

  /** Declares the files to match what is loaded, after this process wrote them under a lock. */
  markCurrent(): void {
    if (this.value !== undefined) this.stamp = this.currentStamp();
  }

  drop(): void {
    this.value = undefined;
  }

  private currentStamp(): string {
    return this.paths()
      .map((path) => statIfExists(path))
      .map((stats) => stats && `${stats.ino} ${stats.size} ${stats.mtimeMs}`)
      .join();
  }
}
