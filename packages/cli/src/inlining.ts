// V8 11 has one optimising compiler, which spends most of its time on the functions that it inlines. A command is
// over before that pays, and gets its optimised code sooner without. Later versions have a quick compiler for this.
import type { ProgramFiles } from "./chunks.ts";

/** These run for long, or start threads, or are over before anything is optimised. */
const KEEP_INLINING = /^(serve|verify|clone|pull|push|unbundle|convert|st|stat|status|hg)$/;

/** V8 takes cached bytecode, ours or Node's, only under the flags that it was made with. */
export class Inlining {
  private readonly setFlags: ((flags: string) => void) | undefined;

  constructor(files: ProgramFiles, command: string) {
    if (!process.versions.v8.startsWith("11.") || KEEP_INLINING.test(command)) return;
    this.setFlags = (files.require("node:v8") as typeof import("node:v8")).setFlagsFromString;
  }

  switchOff(): void {
    this.setFlags?.("--no-turbo-inlining");
  }

  /** Runs something that reads or writes cached bytecode. */
  withUsualFlags<Result>(body: () => Result): Result {
    this.setFlags?.("--turbo-inlining");
    try {
      return body();
    } finally {
      this.switchOff();
    }
  }
}
