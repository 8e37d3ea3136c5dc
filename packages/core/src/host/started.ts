/** A promise that knows whether anyone has asked for its outcome. */
class Watched extends Promise<number> {
  isHeeded = false;

  static override get [Symbol.species]() {
    return Promise;
  }

  // biome-ignore lint/suspicious/noThenProperty: it is a promise
  override then<Kept = number, Caught = never>(
    kept?: ((exitCode: number) => Kept | PromiseLike<Kept>) | null,
    caught?: ((error: unknown) => Caught | PromiseLike<Caught>) | null,
  ): Promise<Kept | Caught> {
    this.isHeeded = true;
    return super.then(kept, caught);
  }
}

interface Run {
  readonly promise: Watched;
  readonly outcome: Promise<number>;
  hasEnded: boolean;
}

/** The commands that an extension has started, so that none is cut short or fails unseen for want of an `await`. */
export class StartedCommands {
  private readonly runs: Run[] = [];
  /** What they have thrown. */
  readonly errors = new Set<unknown>();
  /** Of the last one to end. An error that the extension caught counts as 0. */
  lastExitCode: number | undefined;

  watch(outcome: Promise<number>): Promise<number> {
    const run = {
      promise: new Watched((resolve, reject) => outcome.then(resolve, reject)),
      outcome,
      hasEnded: false,
    };
    const end = (exitCode: number) => {
      run.hasEnded = true;
      this.lastExitCode = exitCode;
    };
    outcome.then(end, (error: unknown) => {
      this.errors.add(error);
      end(0);
    });
    Promise.prototype.then.call(run.promise, undefined, () => {});
    this.runs.push(run);
    return run.promise;
  }

  /** Runs the extension's code, then waits for what that left running. Gives its result, or such a one's failure. */
  async around<Result>(action: () => Result | Promise<Result>): Promise<Result | number> {
    let neglected: Promise<number>[] = [];
    let result: Result;
    try {
      result = await action();
    } finally {
      neglected = this.runs.filter((run) => !run.hasEnded || !run.promise.isHeeded).map((run) => run.outcome);
      await Promise.allSettled(neglected);
    }
    return (await Promise.all(neglected)).find((exitCode) => exitCode !== 0) ?? result;
  }
}
