import type { Environment } from "@amalgam/base/ui";

/** Which streams are a terminal. */
export interface Terminal {
  readonly input: boolean;
  readonly output: boolean;
  readonly error: boolean;
  columns(): number | undefined;
  /** The names by which the input can be opened to read single keys, the best first. */
  devices?(): readonly string[];
  /** Reads a line without showing it. */
  readSecret(): Uint8Array;
}

/** Where a command's input comes from and where its output goes. Every call blocks until it is done. */
export interface Streams {
  out(bytes: Uint8Array): void;
  err(bytes: Uint8Array): void;
  /** Takes messages apart from the output, with their kind, when `ui.message-output` is `channel`. */
  message?(text: Uint8Array, type: string): void;
  /** The rest of the input. There is none if this is absent. */
  read?(): Uint8Array;
  /** The input that has arrived, once there is some, or nothing at its end. */
  readSome?(): Uint8Array;
  /** One line with its line end, or nothing at the end of the input. */
  readLine?(): Uint8Array;
  /**
   * Runs a shell command directly on these streams. If this is absent the command gets no input, and both of
   * its output streams are passed to `out`.
   */
  runShell?(command: string, env: Environment, cwd: string): number;
  /** Where the user's terminal is another process's: starts a command there, and gives one that is piped to it. */
  relayCommand?(command: string, env: Environment, cwd: string): string;
  readonly terminal?: Terminal;
  /** Sends further output through a shell command. Gives false if it cannot be started. */
  startPager?(command: string, env: Environment, cwd: string): boolean;
  /** Throws if the user has asked to stop. It is called wherever stopping is safe. */
  checkInterrupt?(): void;
  /**
   * Makes Ctrl-C wait for `checkInterrupt` instead of ending the process, until the result is called. With
   * `firmly` not even that throws.
   */
  holdInterrupts?(options?: { readonly firmly?: boolean }): () => void;
}

/** For whatever runs beside a protocol: it must neither read the client's requests nor write into the answers. */
export function onlyErrors(streams: Streams): Streams {
  const err = (bytes: Uint8Array) => streams.err(bytes);
  return { out: err, err, checkInterrupt: streams.checkInterrupt?.bind(streams) };
}
