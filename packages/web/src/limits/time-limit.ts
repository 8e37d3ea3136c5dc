import { HttpRefusal } from "@amalgam/exchange/server/access";

/**
 * Stops synchronous work that takes too long, even inside a regular expression. No `finally` block of the work
 * runs then, so it must only read, and only from a repository that is closed after the request.
 */
export class TimeLimiter {
  private readonly vm: typeof import("node:vm") = require("node:vm");
  private readonly context = this.vm.createContext({ work: undefined });
  private readonly script = new this.vm.Script("work()");

  /** Gives undefined if the time ran out. */
  attempt<Result>(milliseconds: number, work: () => Result): { readonly result: Result } | undefined {
    this.context.work = work;
    try {
      return {
        result: this.script.runInContext(this.context, { timeout: milliseconds, displayErrors: false }),
      };
    } catch (error) {
      if ((error as { code?: string } | undefined)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return undefined;
      throw error;
    } finally {
      this.context.work = undefined;
    }
  }

  enforce<Result>(milliseconds: number, work: () => Result): Result {
    const outcome = this.attempt(milliseconds, work);
    if (outcome) return outcome.result;
    throw new HttpRefusal(503, "this takes too long to work out here: clone the repository to see it");
  }
}
