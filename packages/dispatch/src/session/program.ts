import type { Host } from "@amalgam/api/interfaces/host";
import type { Catalog } from "@amalgam/core/loader/sources";
import type { Pages, Publication } from "@amalgam/exchange/server/pages";
import type { Remotes } from "@amalgam/query/context/registry";
import type { Builtins } from "./plugins.ts";
import type { RepositorySession, Session } from "./session.ts";

/** What the dispatcher is assembled with. It knows no command and no extension but through this. */
export interface Program extends Catalog<Host> {
  readonly builtins: Builtins;
  /** Mercurial's own names, by which abbreviations are read first. */
  readonly mercurial: {
    /** Those that need no extension. */
    commands(): readonly string[];
    /** Long flags, without the dashes. Undefined for a command that it lacks. */
    flagsOf(command: string): readonly string[] | undefined;
  };
  /** The command lines that `hg` alone, `--help` and `--version` stand for. */
  readonly implied: {
    readonly nothing: readonly string[];
    readonly version: readonly string[];
    help(command: string | undefined): readonly string[];
  };
  /** Throws if a command line must not even be looked at further. */
  screen(args: readonly string[]): void;
  /** Whether a command line's standard output carries a protocol, so that nothing else may be written there. */
  speaksProtocol(args: readonly string[]): boolean;
  /** Whether the process is ours, so that `console` and `process.stdout` are ours to divert. */
  readonly ownsProcess?: boolean;
  /** How revsets reach other repositories. */
  remotes(session: RepositorySession): Promise<Remotes>;
  /** What a server shows to browsers. */
  webPages(session: Session, publication: Publication): Promise<Pages>;
  /** What an outside extension gets when it imports these names. */
  publicModules(): Promise<Readonly<Record<string, object>>>;
}
