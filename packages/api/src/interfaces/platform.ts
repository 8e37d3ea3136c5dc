import type { Ui } from "./ui.ts";

export interface FileInfo {
  readonly kind: "file" | "folder" | "link" | "other";
  /** In bytes. */
  readonly size: number;
  /** When it was last written, in seconds since 1970, with their fraction. */
  readonly modified: number;
  readonly isExecutable: boolean;
  /** Whether it belongs to the account that we run under. */
  readonly isOurs: boolean;
}

/** A file that is being written under a temporary name. */
export interface PendingFile {
  write(piece: Uint8Array): void;
  /** Flushes it to the disk, and gives it its name in one step, in place of any file that has it. */
  keep(): void;
  /** Call it in every case, once. A file that was not kept is removed. */
  close(): void;
}

/**
 * Files by absolute path, which may hold any bytes, as `toText` gives them. A failure throws the system's
 * error, which a command reports as Mercurial would.
 */
export interface PlatformFiles {
  /** Whether the path leads to anything that we can see. A dangling link does not. */
  exists(path: string): boolean;
  /** Undefined if there is nothing. A final symbolic link is itself described, unless it is to be followed. */
  info(path: string, options?: { readonly followLink?: boolean }): FileInfo | undefined;
  /** The path with every symbolic link in it resolved. */
  realPath(path: string): string;
  /** The names in a folder, sorted. */
  list(folder: string): string[];
  read(path: string): Uint8Array;
  /** Reads a file that may be too large to hold. */
  readPieces(path: string): Iterable<Uint8Array>;
  /** Writes in place, so that an existing file keeps its permissions and its other names. */
  write(path: string, contents: Uint8Array | string): void;
  append(path: string, contents: Uint8Array | string): void;
  /** Starts a file that nobody sees until it is whole. Makes missing folders. */
  begin(path: string): PendingFile;
  /** Puts a hard link at `to` in one step, or a copy where there can be no link. Makes missing folders. */
  linkOrCopy(from: string, to: string): void;
  setExecutable(path: string, isExecutable: boolean): void;
  /** Makes a folder and those above it, if they are missing. */
  makeFolder(path: string): void;
  /** Makes a private folder among the user's temporary files, and gives its path. The caller removes it. */
  makeTemporaryFolder(prefix: string, env: Ui["env"]): string;
  /** Removes a file, or a folder with everything in it, if it exists. Follows no link. */
  remove(path: string): void;
}

/** Paths on this machine's disks. Those inside a repository have `/` on every system. */
export interface PlatformPaths {
  /** The file that is always empty. */
  readonly nullDevice: string;
  join(...parts: readonly string[]): string;
  /** Makes a list such as `PATH`. */
  joinList(folders: readonly string[]): string;
  /** The absolute path that `path` means in an absolute folder. */
  resolve(folder: string, path: string): string;
  /** The way from one absolute path to another. */
  relative(from: string, to: string): string;
  dirname(path: string): string;
  basename(path: string): string;
}

export interface ProgramResult {
  readonly exitCode: number;
  /** What it wrote to its standard output, and to its standard error. */
  readonly output: Uint8Array;
  readonly errors: Uint8Array;
}

/** Running programs, and writing commands for the shell. `ui.shell` runs one on the user's terminal. */
export interface PlatformShell {
  /** Makes any text one word. A plain word stays as it is. */
  quote(word: string): string;
  /** One command that starts all of these at once, and ends when they have. */
  inParallel(commands: readonly string[]): string;
  /** The absolute path of the program that the shell would run for a name. */
  findProgram(name: string, ui: Pick<Ui, "env" | "cwd">): string | undefined;
  /** Starts this program again with these arguments. It has no input or output, and outlives this one. */
  startHgInBackground(args: readonly string[], place: Pick<Ui, "env">): void;
  /** Runs a program with no shell, and gives what it wrote. `env` is its whole environment, and `input` all that it reads. */
  run(words: readonly string[], place: Pick<Ui, "env" | "cwd">, input?: Uint8Array): ProgramResult;
  /**
   * The same for a shell command, while other work goes on. The exit code is negative for a signal. With `onStart`,
   * Ctrl-C does not reach the command, and `end` ends it at once with all that it started. See `ui.withCleanup`.
   */
  pipe(
    command: string,
    place: Pick<Ui, "env" | "cwd">,
    input: Uint8Array,
    onStart?: (end: () => void) => void,
  ): Promise<ProgramResult>;
  /**
   * Like `run`, for output that is too large to hold, or worth using while more is made. `read` fills the start of its
   * argument and gives the count, which is 0 at the end. A failure shows only as output that ends early.
   */
  readOutput<Result>(
    words: readonly string[],
    place: Pick<Ui, "env" | "cwd">,
    input: Uint8Array,
    use: (read: (target: Uint8Array) => number) => Result,
  ): Result;
  /** How many programs can run at the same time. */
  processorCount(): number;
}

/** The terminal, while keys reach us one by one and are not echoed. Draw on it with `ui.openScreen`. */
export interface RawTerminal {
  readonly columns: number;
  readonly rows: number;
  /**
   * The keys until the input ends: `up`, `down`, `left`, `right`, `pageup`, `pagedown`, `interrupt` for Ctrl-C,
   * and otherwise the characters that the terminal sent.
   */
  keys(): AsyncIterable<string>;
  /** Puts the terminal back as it was. Call it in every case. */
  close(): void;
}

export interface PlatformUser {
  /** The name of the account that we run under. A container's user need not have one. */
  accountName(): string | undefined;
  /** The accounts that the system lists for a group. Undefined if it has no such group. */
  groupMembers(group: string): string[] | undefined;
  /** Where the user's programs keep what they could fetch or compute again. */
  cacheFolder(env: Ui["env"]): string | undefined;
  /** Tries `$BROWSER`, or else the desktop's if the user is there. Nothing tells of a failure, so print the address too. */
  openBrowser(address: string, ui: Pick<Ui, "env" | "interactive">): void;
  /** Undefined unless both the input and the output are a terminal. */
  openTerminal(onResize: () => void): RawTerminal | undefined;
}

/** What differs between operating systems. An extension that goes through it runs wherever Amalgam does. */
export interface Platform {
  readonly files: PlatformFiles;
  readonly paths: PlatformPaths;
  readonly shell: PlatformShell;
  readonly user: PlatformUser;
}
