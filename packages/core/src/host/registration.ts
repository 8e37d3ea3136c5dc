import { type Blame, blaming, isPromise } from "./blame.ts";

/** One extension's `setup`. What it registers is held back until that has succeeded. */
export class Registration {
  private readonly steps: (() => void)[] = [];
  private isOpen = true;

  /** @param trusted Its failures are the program's own, and are not laid at its door. */
  constructor(
    readonly extension: string,
    readonly trusted: boolean,
  ) {}

  /** Runs `setup`, and then everything that it staged. */
  run(setup: () => unknown): void {
    try {
      const result = setup();
      if (isPromise(result)) {
        result.then(undefined, () => {});
        throw new Error("setup() must not be async: it only registers");
      }
      for (const step of this.steps) step();
    } finally {
      this.isOpen = false;
    }
  }

  stage(step: () => void): void {
    if (!this.isOpen) throw new Error("an extension can register only while its setup() runs");
    this.steps.push(step);
  }

  /** The action, with failures that name the extension and the place. */
  guard<Arguments extends unknown[], Result>(
    place: string,
    action: (...args: Arguments) => Result,
    blame?: Blame,
  ): (...args: Arguments) => Result {
    return this.trusted ? action : blaming(this.extension, place, action, blame);
  }
}
