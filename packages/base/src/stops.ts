// Ways for a command to end that are no failure of its own. Nothing should catch them but the dispatcher.

/** The user pressed Ctrl-C, or the process was told to end. */
export class Interrupted extends Error {
  constructor(message: "interrupted!" | "killed!" = "interrupted!") {
    super(message);
  }
}

/** Whoever was reading the output has gone. */
export class OutputClosed extends Error {
  constructor() {
    super("the output was closed");
  }
}
