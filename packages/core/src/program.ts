import type { Pages, Publication } from "@amalgam/exchange/server/pages";
import type { Remotes } from "@amalgam/query/registry";
import type { Extension } from "./api/host.ts";
import type { RepositorySession, Session } from "./session.ts";

/** An extension that ships inside the program. */
export interface BundledExtension {
  readonly name: string;
  readonly description: string;
  load(): Promise<{ readonly default: Extension }>;
}

/** What the plugin host is assembled with. It knows no command and no extension but through this. */
export interface Program {
  /** The built-in commands and unfinished states. */
  readonly builtins: Extension;
  readonly bundled: readonly BundledExtension[];
  /** Names in `[extensions]` whose work is now built in, each with the aliases that it gives. */
  readonly formerExtensions: Readonly<Record<string, Readonly<Record<string, string>>>>;
  /** Mercurial's own extensions that we lack, each with its commands. */
  readonly absentExtensions: Readonly<Record<string, readonly string[]>>;
  /** The command lines that `hg` alone, `--help` and `--version` stand for. */
  readonly implied: {
    readonly nothing: readonly string[];
    readonly version: readonly string[];
    help(command: string | undefined): readonly string[];
  };
  /** Throws if a command line must not even be looked at further. */
  screen(args: readonly string[]): void;
  /** How revsets reach other repositories. */
  remotes(session: RepositorySession): Promise<Remotes>;
  /** What a server shows to browsers. */
  webPages(session: Session, publication: Publication): Promise<Pages>;
  /** What an outside extension gets when it imports these names. */
  publicModules(): Promise<Readonly<Record<string, object>>>;
}
