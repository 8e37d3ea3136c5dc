import type { Config } from "@amalgam/config/config";
import type { Queries } from "@amalgam/query/queries";
import type { LocalRepository } from "@amalgam/repo/repository";
import type { Invocation, WrappedCall } from "./api/commands.ts";
import type { Repository } from "./api/repository.ts";
import { type ParsedCall, prepareCommand } from "./dispatch/prepare-command.ts";
import { publicConfig } from "./facade/config.ts";
import { publicUi } from "./facade/ui.ts";
import { scanOptions, UsageError } from "./options/scan.ts";
import { optionValues } from "./options/values.ts";
import type { PluginHost } from "./plugins/plugin-host.ts";
import type { Runtime } from "./runtime.ts";
import type { OpenOptions, RepositorySession, Request, Session } from "./session.ts";
import type { StreamUi } from "./ui/stream-ui.ts";
import type { Streams } from "./ui/streams.ts";

/** Under this key a call carries its session, through wrappers too, for the built-in commands to find. */
const SESSION = Symbol("session");

export function sessionOf(invocation: object): Session {
  const session = (invocation as { [SESSION]?: Session })[SESSION];
  if (!session) throw new Error("a wrapper must pass on the call that it was given, or a copy: { ...call }");
  return session;
}

export interface SessionParts {
  readonly runtime: Runtime;
  readonly ui: StreamUi;
  readonly config: Config;
  readonly userConfig: Config;
  readonly plugins: PluginHost;
}

/** A session outside any repository, and the base of one inside. */
export class CommandSession implements Session, SessionParts {
  readonly runtime: Runtime;
  readonly ui: StreamUi;
  readonly config: Config;
  readonly userConfig: Config;
  readonly plugins: PluginHost;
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

  get publicRepo(): Repository | undefined {
    return undefined;
  }

  /** What an extension's handlers are given. */
  invocation(): Omit<Invocation, "repo"> & { readonly repo: Repository | undefined } {
    const invocation = {
      repo: this.publicRepo,
      ui: publicUi(this.ui),
      config: publicConfig(this.config),
      runCommand: (commandLine: readonly string[]) => this.runCommand(commandLine),
      [SESSION]: this,
    };
    return invocation;
  }

  async openRepository(path: string, options: OpenOptions = {}): Promise<RepositorySession> {
    const { openRepository } = await import("./open-session.ts");
    return openRepository(this, path, options);
  }

  async runCommand([name = "", ...words]: readonly string[]): Promise<number> {
    const prepared = await prepareCommand(this.plugins, this.plugins.commands.find(name, true));
    try {
      const { given, args } = scanOptions(words, prepared.options);
      return await this.run({
        ...prepared,
        typedName: name,
        values: optionValues(prepared.options, given),
        args,
      });
    } catch (error) {
      if (error instanceof UsageError) error.command ??= name;
      throw error;
    }
  }

  /** Runs a parsed command inside its wrappers. */
  async run({ entry, command, typedName, values, args }: ParsedCall): Promise<number> {
    const { min = 0, max = Infinity } = command.arguments ?? {};
    if (!this.repo && (command.repository ?? "required") === "required") {
      throw new Error(`the command '${entry.name}' needs a repository, and none is open`);
    }
    const body = async (call: WrappedCall) => {
      if (call.args.length < min || call.args.length > max)
        throw new UsageError("invalid arguments", typedName);
      return (await command.run(call)) ?? 0;
    };
    return this.plugins.wrapped(
      entry,
      body,
    )({ ...this.invocation(), name: entry.name, options: values, args });
  }

  runCommandLine(request: Request): Promise<number> {
    return this.runtime.runCommandLine(request);
  }

  redirect<Result>(streams: Streams, action: () => Result): Result {
    return this.ui.output.redirect(streams, action);
  }
}
