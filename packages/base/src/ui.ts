import type { Encoding } from "./encoding.ts";

export type Environment = Readonly<Record<string, string | undefined>>;

export interface TypedTextOptions {
  /** What the text is for, such as `commit` or `histedit`. It names the file. */
  readonly action?: string;
  /** Asked if the command fails: whether the user can do without being told where the text was saved. */
  isSafe?(): boolean;
}

export interface EditOptions extends TypedTextOptions {
  /** The editor's `HGUSER`. */
  readonly user?: string;
  readonly env?: Environment;
  /** Where the editor runs. */
  readonly cwd?: string;
  /** Where to put the temporary file, instead of the system's folder. */
  readonly folder?: string;
}

export interface ShellOptions {
  /** Variables on top of the user's. An undefined value removes one. */
  readonly env?: Environment;
  readonly cwd?: string;
}

/** A question that is being asked, or the shell command of a hook, an editor or a merge tool that is running. */
export interface TerminalWait {
  readonly kind: "question" | "program";
  readonly text: string;
}

/** The terminal, while keys reach us one by one and are not echoed. */
export interface Keyboard {
  readonly size: { readonly columns: number; readonly rows: number };
  /** Waits for a key, named as by `decodeKey`, or for `resize`. Throws at Ctrl-C, and if the terminal is closed. */
  nextKey(): string;
  close(): void;
}

export interface Progress {
  update(position: number, item?: string): void;
  increment(step?: number, item?: string): void;
  done(): void;
}

/**
 * The person or program on the other side. The libraries are handed one of these and know nothing else of
 * the terminal, the environment or the current directory. Strings are written as the bytes that they stand
 * for, and no line end is added. A label names a `[color]` effect.
 */
export interface Ui {
  readonly quiet: boolean;
  readonly verbose: boolean;
  readonly debugging: boolean;
  /** Whether prompts are asked. Otherwise they take their defaults. */
  readonly interactive: boolean;
  /** Whether output is for a person to read, rather than for a pipe. */
  readonly formatted: boolean;
  /** Whether labels have any effect, so that hot paths can skip them. */
  readonly colored: boolean;
  readonly columns: number;
  readonly encoding: Encoding;
  readonly env: Environment;
  readonly cwd: string;

  /** Output, always shown. */
  write(text: string | Uint8Array, label?: string): void;
  /** Output that `--quiet` hides. */
  status(text: string, label?: string): void;
  /** Output that only `--verbose` shows. */
  note(text: string, label?: string): void;
  /** Output that only `--debug` shows. */
  debug(text: string): void;
  /** A message on the error stream. */
  warn(text: string | Uint8Array, label?: string): void;
  /** The text with the label's effects, for building a larger string. */
  label(text: string, label: string): string;
  flush(): void;
  /** Throws if the user has pressed Ctrl-C. For code that waits without the event loop. */
  checkInterrupt?(): void;
  /** Makes Ctrl-C an error at the next check, instead of the end of the process, until the result is called. */
  holdInterrupts?(): (() => void) | undefined;
  /** Runs `action` and gives what it wrote, instead of showing it. */
  capture(action: () => void, options?: { readonly errors?: boolean }): Buffer;
  /** Sends the rest of the output through the pager, if this command is to be paged. */
  page(command: string): void;
  progress(topic: string, options?: { readonly unit?: string; readonly total?: number }): Progress;

  /** Whether `HGPLAIN` is in force, for one feature if given. */
  plain(feature?: string): boolean;
  /** The committer's name in the local encoding. Throws if there is none. */
  username(): string;

  prompt(question: string, defaultAnswer: string): string;
  /** Asks until the answer is one of the single-letter `choices`, and gives it. */
  choose<Choice extends string>(question: string, choices: readonly Choice[], defaultChoice?: Choice): Choice;
  password(question: string): string;
  /** Undefined unless the input and the output are a terminal that can give single keys. */
  openKeyboard?(): Keyboard | undefined;
  /** The rest of standard input. */
  readInput(): Buffer;
  /** Lets the user change the text in their editor. What they save is kept, as by `keepTyped`. */
  edit(text: string, options?: EditOptions): string;
  /** Saves text that the user has typed where no rollback reaches it, if a repository is open. */
  keepTyped(text: string, options?: TypedTextOptions): void;
  /**
   * Runs `action`, and calls `listener` whenever that begins to wait for the terminal, and with undefined when it
   * goes on. This is for a command whose user may be looking elsewhere.
   */
  reportingWaits<Result>(listener: (wait: TerminalWait | undefined) => void, action: () => Result): Result;
  /** Runs a shell command on the user's input and output, and gives its exit code. */
  shell(command: string, options?: ShellOptions): number;
  /** What to start with pipes in place of a command that may open the user's terminal, as ssh does for a password. */
  withTerminal?(command: string, env: Environment): string;
}
