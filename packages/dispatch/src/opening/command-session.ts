import type { Invocation, Redirection, WrappedCall } from "@amalgam/api/interfaces/commands";
import type { Repository } from "@amalgam/api/interfaces/repository";
import { peerProviders } from "@amalgam/api/peers/providers";
import { publicRepositories } from "@amalgam/api/repository/repositories";
import { publicConfig } from "@amalgam/api/values/config";
import { publicUi } from "@amalgam/api/values/ui";
import { HgError } from "@amalgam/base/errors";
import type { Config } from "@amalgam/config/config";
import type { PeerProviders } from "@amalgam/exchange/peer";
import type { Queries } from "@amalgam/query/queries";
import type { LocalRepository } from "@amalgam/repo/repository/local-repository";
import type { StreamUi } from "@amalgam/terminal/stream-ui";
import type { Streams } from "@amalgam/terminal/streams";
import { type ParsedCall, prepareCommand, redirectionsOf } from "../calls/prepare-command.ts";
import { GLOBAL_OPTIONS } from "../options/global-options.ts";
import { innerSettings } from "../options/inner.ts";
import { parseOptions, UsageError, withDefaults } from "../options/parse.ts";
import type { Plugins } from "../session/plugins.ts";
import type { Runtime } from "../session/runtime.ts";
import type { OpenOptions, RepositorySession, Request, Session } from "../session/session.ts";

export interface SessionParts {
  readonly runtime: Runtime;
  readonly ui: StreamUi;
  readonly config: Config;
  readonly userConfig: Config;
  readonly plugins: Plugins;
}

/** A session outside any repository, and the base of one inside. */
export class CommandSession implements Session, SessionParts {
  readonly runtime: Runtime;
  readonly ui: StreamUi;
  readonly config: Config;
  readonly userConfig: Config;
  readonly plugins: Plugins;
  readonly repo: LocalRepository | undefined;
  readonly queries: Queries | undefined;

  constructor(parts: SessionParts) {
    this.runtime = parts.runtime;
    this.ui = parts.ui;
    this.config = parts.config;
    this.userConfig = parts.userConfig;
    this.plugins = parts.plugins;
  }

  get request(): Request {
    return this.runtime.request;
  }

  get peers(): PeerProviders {
    return peerProviders(this.plugins.registry.contributions, this, (repo) => {
      const session = [...this.runtime.openSessions].find((each) => each.repo === repo);
      if (!session) throw new HgError("abort", "a bundle cannot exchange with another kind of repository");
      return session.publicRepo;
    });
  }

  get publicRepo(): Repository | undefined {
    return undefined;
  }

  /** What an extension's handlers are given. */
  invocation(): Omit<Invocation, "repo"> & { readonly repo: Repository | undefined } {
    return {
      repo: this.publicRepo,
      ui: publicUi(this.ui),
      config: publicConfig(this.config),
      repositories: publicRepositories(this),
      runCommand: (commandLine) => this.runCommand(commandLine),
    };
  }

  async openRepository(path: string, options: OpenOptions = {}): Promise<RepositorySession> {
    const { openRepository } = await import("./open-session.ts");
    return openRepository(this, path, options);
  }

  async runCommand([name = "", ...words]: readonly string[]): Promise<number> {
    const prepared = await prepareCommand(this.plugins, this.plugins.commands.find(name, true));
    try {
      const { given, args } = parseOptions(words, {
        ...prepared.options,
        ...GLOBAL_OPTIONS,
        ...prepared.options,
      });
      const run = () =>
        this.run({ ...prepared, typedName: name, values: withDefaults(prepared.options, given), args });
      const globals = Object.entries(given).filter(([key]) => !(key in prepared.options));
      if (globals.length === 0) return await run();
      const { repo, config } = this;
      const inner = withDefaults(GLOBAL_OPTIONS, Object.fromEntries(globals));
      return await config.withOverrides(innerSettings(inner), () =>
        inner.hidden && repo ? repo.withView("all", run) : run(),
      );
    } catch (error) {
      if (error instanceof UsageError) error.command ??= name;
      throw error;
    }
  }

  /** Runs a parsed command inside its wrappers. */
  async run(parsed: ParsedCall): Promise<number> {
    const { entry, command, typedName, values, args } = parsed;
    const redirection = redirectionsOf(this.plugins, parsed).find(({ flag }) => values[flag]);
    if (redirection) return this.runElsewhere(parsed, redirection);
    const { min = 0, max = Infinity } = command.arguments ?? {};
    if (!this.repo && (command.repository ?? "required") === "required") {
      throw new Error(`the command '${entry.name}' needs a repository, and none is open`);
    }
    const requireArguments = ({ length }: readonly string[]) => {
      if (length < min || length > max) throw new UsageError("invalid arguments", typedName);
    };
    const body = async (call: WrappedCall) => {
      requireArguments(call.args);
      if ("runIn" in command) return (await command.runIn(this, call)) ?? 0;
      // A wrapper may have made the call afresh.
      return (
        (await command.run({ ...call, repositories: call.repositories ?? publicRepositories(this) })) ?? 0
      );
    };
    const run = this.plugins.registry.commands.wrapped(entry, body);
    // The public views take time to make, and nobody would look at them.
    if (run === body && "runIn" in command) {
      requireArguments(args);
      return (await command.runIn(this, { options: values, args })) ?? 0;
    }
    return run({ ...this.invocation(), name: entry.name, options: values, args });
  }

  private async runElsewhere(call: ParsedCall, { flag, target }: Redirection): Promise<number> {
    if (!this.publicRepo) throw new HgError("input", `--${flag} needs a repository (.hg not found)`);
    const { openRepository } = await import("./open-session.ts");
    const session = await openRepository(this, target(this.publicRepo), {
      hidden: this.repo?.view === "all",
    });
    try {
      return await session.run({ ...call, values: { ...call.values, [flag]: undefined } });
    } finally {
      session.close();
    }
  }

  runCommandLine(request: Request): Promise<number> {
    return this.runtime.runCommandLine(request);
  }

  redirect<Result>(streams: Streams, action: () => Result): Result {
    return this.ui.output.redirect(streams, action);
  }
}
