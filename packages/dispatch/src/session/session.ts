import type { Invocation } from "@amalgam/api/interfaces/commands";
import type { Repository } from "@amalgam/api/interfaces/repository";
import type { Unfinished } from "@amalgam/api/repository/context";
import type { Retained } from "@amalgam/base/retained";
import type { Environment } from "@amalgam/base/ui";
import type { Config, Overrides } from "@amalgam/config/config";
import type { PeerProviders } from "@amalgam/exchange/peer";
import type { Queries } from "@amalgam/query/queries";
import type { LocalRepository } from "@amalgam/repo/repository/local-repository";
import type { StreamUi } from "@amalgam/terminal/stream-ui";
import type { Streams } from "@amalgam/terminal/streams";
import type { NestedRepositories, OuterSession } from "../nested/nested-repositories.ts";
import type { Plugins } from "./plugins.ts";
import type { Runtime } from "./runtime.ts";

/** One command line, and the world that it runs in. */
export interface Request {
  readonly args: readonly string[];
  readonly streams: Streams;
  readonly env: Environment;
  readonly cwd: string;
  /** Settings that apply as `--config` does. */
  readonly config?: Overrides;
  /** The repository to use unless the command line has `-R` or `--cwd`. */
  readonly defaultRepository?: string;
  /** Whether this process was started for the command, which may then take its signals and start others like it. */
  readonly isWholeProcess?: boolean;
  /** May have the command run elsewhere, once the user's settings are known, and then gives its exit code. */
  delegate?(userConfig: Config): Promise<number | undefined> | undefined;
  readonly residence?: Residence;
}

/** A process that stays for further commands. */
export interface Residence {
  readonly retained: Retained;
  /** Is told the user's settings. */
  configured(userConfig: Config): void;
  /** Whether the command is to end before it has begun, given the settings of its repository too. */
  declines?(config: Config): boolean;
  /** Is told before an extension or a hook from outside the program is loaded. */
  loadingOutsideCode(): void;
}

export interface OpenOptions {
  /** Gives the repository a user of its own, such as a client of a server. */
  readonly streams?: Streams;
  /** Settings above its hgrc. */
  readonly config?: Overrides;
  /** Settings beneath its hgrc, and above the user's files. */
  readonly fallbacks?: readonly (readonly [section: string, name: string, value: string])[];
  /** Counts hidden changesets as visible, as `--hidden` does. */
  readonly hidden?: boolean;
}

/** Settings, extensions and a user, with the repository that they apply to if there is one. */
export interface Session {
  readonly ui: StreamUi;
  readonly config: Config;
  /** The settings without any repository's. */
  readonly userConfig: Config;
  readonly repo: LocalRepository | undefined;
  readonly queries: Queries | undefined;
  /** What the extensions have registered. */
  readonly plugins: Plugins;
  readonly peers: PeerProviders;
  readonly runtime: Runtime;
  /** The command line that this session serves. */
  readonly request: Request;

  /**
   * Opens another repository with its own hgrc, extensions and hooks. A relative path starts from `ui.cwd`.
   * The caller closes it.
   */
  openRepository(path: string, options?: OpenOptions): Promise<RepositorySession>;
  /** Runs another command here, such as `["update", "--clean"]`, without aliases. Its errors are thrown. */
  runCommand(commandLine: readonly string[]): Promise<number>;
  /** Does all that the program does for a command line, error reports included. It shares nothing with this one. */
  runCommandLine(request: Request): Promise<number>;
  /** Sends all output to other streams while `action` runs, that of hooks included. */
  redirect<Result>(streams: Streams, action: () => Result): Result;
}

export interface RepositorySession extends Session, OuterSession<RepositorySession> {
  /** Asking for it loads code, so ask only where a tree has nested repositories. */
  readonly nested: NestedRepositories<RepositorySession> | undefined;
  readonly repo: LocalRepository;
  readonly queries: Queries;
  readonly unfinished: Unfinished;
  /** The repository as extensions see it. */
  readonly publicRepo: Repository;
  /** What an extension's handlers are given. */
  invocation(): Invocation;
  /** Lets extensions add their lines to `hg summary`. */
  runSummaryHooks(): Promise<void>;
  /** Flushes the output and closes the repository. */
  close(): void;
}
