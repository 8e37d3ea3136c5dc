import type { Repository } from "@amalgam/api/interfaces/repository";

export interface LibraryOptions {
  /** Decides which hgrc files are read, and is what hooks get. The process's by default. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Where relative paths and patterns start. The process's by default. */
  readonly cwd?: string;
  /** Settings above every hgrc, as `{ "section.name": "value" }`. */
  readonly config?: Readonly<Record<string, string>>;
  /** Receives what a command would have printed. Without it, that is dropped. */
  onOutput?(bytes: Uint8Array, stream: "stdout" | "stderr"): void;
}

export interface OpenRepository extends Repository {
  /** Runs a command such as `["pull", "--update"]`, and gives its exit code. Its errors are thrown. */
  runCommand(commandLine: readonly string[]): Promise<number>;
  /** Takes in what other processes have changed. Taking a lock does so too. */
  refresh(): void;
  /** Releases the files that are open. */
  close(): void;
}

/** Opens a repository with its hgrc, extensions and hooks. Nothing is ever asked: prompts take their defaults. */
export async function openRepository(path: string, options: LibraryOptions = {}): Promise<OpenRepository> {
  return (await import("./library-session.ts")).open(path, options);
}

/** Makes a repository as `hg init` does, and opens it. */
export async function createRepository(path: string, options: LibraryOptions = {}): Promise<OpenRepository> {
  return (await import("./library-session.ts")).create(path, options);
}
