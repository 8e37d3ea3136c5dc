import type { CommitDate } from "./changeset.ts";

export interface TypedTextOptions {
  /** What the text is for, such as `commit` or `histedit`. It names the file. */
  readonly action?: string;
  /** Asked if the command fails: whether the user can do without being told where the text was saved. */
  isSafe?(): boolean;
}

/** A question that is being asked, or the shell command of a hook, an editor or a merge tool that is running. */
export interface TerminalWait {
  readonly kind: "question" | "program";
  readonly text: string;
}

/** Local text, with the SGR parameters that it is drawn in, such as `1;31`. */
export type ScreenLine = readonly [text: string, style?: string];

export interface FullScreen {
  /** Paints the lines from the top, cut to the size, and clears the rest. Control characters are spelled out. */
  draw(lines: readonly ScreenLine[], size: { readonly columns: number; readonly rows: number }): void;
  /** Brings back what the terminal showed before. Call it in every case. */
  close(): void;
}

export interface Progress {
  increment(step?: number, item?: string): void;
  done(): void;
}

/**
 * The user. Text is written as it is given, with no line end added. A label names a `[color]` effect.
 *
 * Strings stand for bytes: valid UTF-8 is decoded and any other byte is a lone surrogate (see `toText`).
 */
export interface Ui {
  readonly quiet: boolean;
  readonly verbose: boolean;
  readonly debugging: boolean;
  /** Whether prompts are asked. Otherwise they take their defaults. */
  readonly interactive: boolean;
  /** Whether output is for a person to read, rather than for a pipe. */
  readonly formatted: boolean;
  readonly columns: number;
  /** The command's environment and directory. In a server they are not the process's. */
  readonly env: Readonly<Record<string, string | undefined>>;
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
  warn(text: string, label?: string): void;
  /** The text with the label's effects, for building a larger string. */
  label(text: string, label: string): string;
  flush(): void;
  /** Sends the rest of the output through the pager, if the command of this name is to be paged. */
  page(command: string): void;
  /** Runs `action` and gives what it wrote, instead of showing it. An asynchronous one is waited for. */
  capture(action: () => Promise<unknown>): Promise<Uint8Array>;
  capture(action: () => void): Uint8Array;
  progress(topic: string, options?: { readonly unit?: string; readonly total?: number }): Progress;
  /** Takes the whole screen. The keys and the size come from `platform.user.openTerminal`. */
  openScreen(): FullScreen;

  /** Stored text, such as a user or a message, in the user's encoding. */
  toLocal(stored: string): string;
  /** Text that the user typed, as it is to be stored. */
  fromLocal(local: string): string;
  /** How many terminal columns local text takes. */
  width(local: string): number;
  /** Cuts local text to a number of columns, of which the ellipsis takes its share. */
  truncate(local: string, columns: number, ellipsis?: string): string;
  /** A date in any of the spellings of `hg help dates`, such as `now`. */
  parseDate(text: string): CommitDate;
  /** How long ago a time in seconds was, such as `3 hours ago` or, abbreviated, `3h ago`. */
  formatAge(time: number, options?: { readonly abbreviated?: boolean }): string;
  /** A number of bytes, such as `1.50 MB`. */
  formatSize(bytes: number): string;
  /** The name to record in new changesets, in stored form. */
  username(): string;

  prompt(question: string, defaultAnswer: string): string;
  /** Asks until the answer is one of the single-letter `choices`, and gives it. */
  choose<Choice extends string>(question: string, choices: readonly Choice[], defaultChoice?: Choice): Choice;
  /** The rest of standard input. */
  readInput(): Uint8Array;
  /** A text file that the user named, or standard input for `-`. A byte-order mark is honoured and dropped. */
  readTextFile(path: string): string;
  /** Lets the user change the text in their editor. What they save is kept, as by `keepTyped`. */
  edit(text: string, options?: TypedTextOptions): string;
  /** Saves text that the user has typed in `.hg/typed-text`. If the command then fails, its error says where. */
  keepTyped(text: string, options?: TypedTextOptions): void;
  /**
   * Runs `action`, and calls `listener` whenever that begins to wait for the terminal, and with undefined when it
   * goes on. This is for a command whose user may be looking elsewhere.
   */
  reportingWaits<Result>(listener: (wait: TerminalWait | undefined) => void, action: () => Result): Result;
  /**
   * Calls `cleanup` once `action` has ended in any way, or when Ctrl-C or another signal ends the command while
   * `action` is waiting, which no `finally` would notice.
   */
  withCleanup<Result>(action: () => Promise<Result>, cleanup: () => void): Promise<Result>;
  /** Runs a shell command on the user's input and output, and gives its exit code. `env` sets variables, or unsets them. */
  shell(
    command: string,
    options?: { readonly env?: Readonly<Record<string, string | undefined>>; readonly cwd?: string },
  ): number;
}
