import { HgError } from "@amalgam/base/errors";
import { Config } from "@amalgam/config/config";
import { loadRepositoryConfig, loadUserConfig, overrideFromFile } from "@amalgam/config/load";
import { isPlain } from "@amalgam/config/plain";
import { applyTweaks } from "@amalgam/config/tweaks";
import { settingsWithoutEffect } from "@amalgam/config/without-effect";
import { findRepositoryRoot, isRepositoryRoot } from "@amalgam/repo/storage/layout";
import { divertConsole } from "@amalgam/terminal/console";
import { encodingOf } from "@amalgam/terminal/locale";
import { Output } from "@amalgam/terminal/output";
import { StreamUi } from "@amalgam/terminal/stream-ui";
import { onlyErrors } from "@amalgam/terminal/streams";
import { parseCall, type ShellCall } from "../calls/parse-call.ts";
import type { ParsedCall } from "../calls/prepare-command.ts";
import { warnOfMistypedCommands } from "../help/mistyped.ts";
import { CommandSession, type SessionParts } from "../opening/command-session.ts";
import { ConfiguredHooks } from "../opening/configured-hooks.ts";
import { changedFolder, expandRepositoryOption, inferRoot, settingsAt } from "../opening/locate.ts";
import {
  checkEarlyOptions,
  type EarlyOptions,
  findEarlyOptions,
  parseConfigOption,
} from "../options/early.ts";
import type { GlobalOptions } from "../options/global-options.ts";
import { BUILT_IN, type Plugins } from "../session/plugins.ts";
import type { Program } from "../session/program.ts";
import { Runtime } from "../session/runtime.ts";
import type { Request } from "../session/session.ts";
import { applyGlobalOptions } from "./apply-globals.ts";
import { withCommandHooks } from "./command-hooks.ts";
import { startProfiler, startTimer } from "./measure.ts";
import { applyPaging } from "./paging.ts";

/** The repository that a command line points at, with the settings and extensions that hold there. */
interface Place {
  /** As `-R` or the search gave it. It may not exist, and may be a bundle. */
  readonly location: string | undefined;
  readonly config: Config;
  readonly plugins: Plugins;
}

/** Neither one of the program's own, nor a drive letter. */
const OTHER_SCHEME = /^(?!file:|bundle:|[a-z]:[\\/](?!\/))[a-z\d+.-]+:/i;

export function createRuntime(program: Program, request: Request): Runtime {
  return new Runtime(program, request, (inner) => runCommandLine(program, inner));
}

/** One command line, from its words to its exit code. */
class Dispatch {
  readonly runtime: Runtime;
  readonly output: Output;
  private readonly early: EarlyOptions;
  private userConfig: Config;
  private globals: GlobalOptions | undefined;
  /** The most that is known so far, for reporting a failure. */
  latest: { config: Config; plugins?: Plugins };
  /** What `--time` and `--profile` have to say at the end. */
  readonly measurements: (() => string)[] = [];
  releaseConsole: (() => void) | undefined;

  constructor(program: Program, request: Request) {
    this.runtime = createRuntime(program, request);
    const { streams } = request;
    const isReserved = program.speaksProtocol(request.args);
    this.output = new Output(isReserved ? onlyErrors(streams) : streams);
    this.runtime.beforeOutsideCode = () => {
      if (program.ownsProcess) this.releaseConsole = divertConsole(this.output);
    };
    this.early = findEarlyOptions(request.args, isPlain(request.env, "strictflags"));
    this.userConfig = new Config(request);
    this.latest = { config: this.userConfig };
  }

  async run(): Promise<number> {
    this.runtime.program.screen(this.runtime.request.args);
    this.readUserConfig();
    const delegated = this.runtime.request.delegate?.(this.userConfig);
    const delegatedCode = delegated && (await delegated);
    if (delegatedCode !== undefined) return delegatedCode;
    this.runtime.request.residence?.configured(this.userConfig);
    const location = this.chosenLocation(await this.withoutScheme(this.early.repository));
    const settings = await this.settingsFor(location);
    if (this.runtime.request.residence?.declines?.(settings)) return 0;
    const place = await this.enter(location, settings);
    const { globals, call, shellCall } = await parseCall(
      this.runtime.program,
      this.runtime.request.args,
      place.plugins,
    );
    if (shellCall) return this.runShellAlias(place, shellCall);
    checkEarlyOptions(this.early, globals);
    this.globals = globals;
    for (const config of new Set([this.userConfig, place.config])) applyGlobalOptions(config, globals);
    if (globals.time) this.measurements.push(startTimer());
    if (globals.profile) this.measurements.push(startProfiler());
    const { implied } = this.runtime.program;
    if (globals.version) return this.outside(place).runCommand(implied.version);
    if (globals.help) return this.outside(place).runCommand(implied.help(call?.typedName));
    return call ? this.runCall(place, call) : this.outside(place).runCommand(implied.nothing);
  }

  uiFor(config: Config): StreamUi {
    const { encoding, encodingmode } = this.globals ?? {};
    return new StreamUi(this.output, config, encodingOf(config, encoding, encodingmode));
  }

  private readUserConfig(): void {
    const { env, cwd } = this.runtime.request;
    const config = loadUserConfig({ env, cwd });
    this.latest = { config };
    this.userConfig = this.early.cwd ? config.copy({ env, cwd: changedFolder(cwd, this.early.cwd) }) : config;
    this.latest = { config: this.userConfig };
    this.userConfig.setAll(this.runtime.request.config ?? {}, "--config");
    for (const file of this.early.configFile) overrideFromFile(this.userConfig, file, cwd);
    for (const item of this.early.config) this.userConfig.set(...parseConfigOption(item), "--config");
    applyTweaks(this.userConfig);
  }

  private readonly warn = (message: string): void => {
    if (this.runtime.isNew(message)) this.output.writeError(message);
  };

  /** What `-R` has, after any scheme that one of the user's extensions defines. */
  private async withoutScheme(given: string | undefined): Promise<string | undefined> {
    if (!given || !OTHER_SCHEME.test(given)) return given;
    const { registry } = await this.runtime.loadPlugins(this.userConfig.copy(), () => {});
    const { expandSchemes } = await import("@amalgam/api/peers/providers");
    return expandSchemes(registry.contributions, given, this.runtime.request.env);
  }

  private chosenLocation(given: string | undefined): string | undefined {
    const root = findRepositoryRoot(this.userConfig.surroundings.cwd);
    if (!given) return (this.early.cwd ? undefined : this.runtime.request.defaultRepository) ?? root;
    const config = root ? loadRepositoryConfig(this.userConfig, root, this.warn) : this.userConfig;
    return expandRepositoryOption(given, config, this.warn);
  }

  private async settingsFor(location: string | undefined): Promise<Config> {
    const { bundled } = this.runtime.program;
    return (location && (await settingsAt(location, this.userConfig, this.warn, bundled))) || this.userConfig;
  }

  private async enter(location: string | undefined, config: Config): Promise<Place> {
    this.latest = { config };
    const plugins = await this.runtime.loadPlugins(config, (message) => this.output.writeError(message));
    this.latest = { config, plugins };
    if (this.runtime.hasOutsideCode) await warnOfMistypedCommands(this.runtime.program, plugins, this.warn);
    return { location, config, plugins };
  }

  private partsOf({ config, plugins }: Place): SessionParts {
    return { runtime: this.runtime, ui: this.uiFor(config), config, userConfig: this.userConfig, plugins };
  }

  /** A session that opens no repository, and so is not under one's settings. */
  private outside(place: Place): CommandSession {
    this.userConfig.known.adopt(place.config.known);
    return new CommandSession(this.partsOf({ ...place, config: this.userConfig }));
  }

  private async runShellAlias(place: Place, { typedName, alias, args }: ShellCall): Promise<number> {
    const session = new CommandSession(this.partsOf(place));
    const words = findEarlyOptions(args).rest;
    const env = { HG_ARGS: [alias.name, ...words].join(" ") };
    const hooks = await ConfiguredHooks.read(session, place.config);
    const call = { typedName, args: words, options: {}, values: {} };
    return withCommandHooks(session, hooks, call, async () =>
      session.ui.shell(alias.shellCommand(words), { env }),
    );
  }

  private async runCall(found: Place, call: ParsedCall): Promise<number> {
    const { cwd } = this.userConfig.surroundings;
    const inferred = !found.location && call.command.inferRepository ? inferRoot(call.args, cwd) : undefined;
    if (inferred) return this.runInferred(inferred);
    for (const key of settingsWithoutEffect(found.config, call.entry.name))
      this.warn(`warning: ${key} has no effect in Amalgam\n`);
    const session = await this.sessionFor(found, call);
    applyPaging(session.ui, session.config, this.globals, call);
    const hooks = await ConfiguredHooks.read(session, found.config);
    return withCommandHooks(session, hooks, call, async () => {
      const exitCode = await session.run(call);
      if (this.runtime.hasOutsideCode) refuseWorkLeftRunning(session, call);
      return exitCode;
    });
  }

  /** The repository may bring aliases and extensions of its own, so the line is parsed again. */
  private async runInferred(root: string): Promise<number> {
    const place = await this.enter(root, await this.settingsFor(root));
    const { call, shellCall } = await parseCall(
      this.runtime.program,
      this.runtime.request.args,
      place.plugins,
    );
    if (shellCall) return this.runShellAlias(place, shellCall);
    return call ? this.runCall(place, call) : 0;
  }

  private async sessionFor(place: Place, { command }: ParsedCall): Promise<CommandSession> {
    const { location } = place;
    const need = command.repository ?? "required";
    if (need === "none" && this.early.repository) this.output.writeError("warning: --repository ignored\n");
    if (need === "none" || (need === "optional" && !location)) return this.outside(place);
    if (!location) {
      throw new HgError(
        "input",
        `no repository found in '${this.userConfig.surroundings.cwd}' (.hg not found)`,
      );
    }
    const { openPrepared } = await import("../opening/open-session.ts");
    const session = await openPrepared(this.partsOf(place), location, this.globals?.hidden);
    // A bundle that is named without a repository is read on top of this one.
    const root = isRepositoryRoot(session.repo.root) ? session.repo.root : undefined;
    for (const config of [this.userConfig, place.config]) config.set("bundle", "mainreporoot", root, "repo");
    return session;
  }
}

/** Closing the repository would roll it back, with an exit code that says all is well. */
function refuseWorkLeftRunning({ repo }: CommandSession, { entry }: ParsedCall): void {
  if (!repo?.locks.holds("store") && !repo?.locks.holds("workingCopy")) return;
  const owner = entry.extension === BUILT_IN ? "" : ` of extension '${entry.extension}'`;
  throw new HgError("abort", `command '${entry.name}'${owner} ended with the repository still locked`, {
    hint: "an extension has not awaited its transaction, lock or plan",
  });
}

async function reportFailure(dispatch: Dispatch, error: unknown): Promise<number> {
  const { reportError } = await import("./report.ts");
  return reportError(error, { ...dispatch.latest, runtime: dispatch.runtime, output: dispatch.output });
}

/**
 * Does everything for one command line and gives its exit code. It reports errors instead of throwing, and
 * leaves nothing open. `stopped` rejects if the user interrupts while the command is waiting.
 */
export async function runCommandLine(
  program: Program,
  request: Request,
  stopped?: Promise<never>,
): Promise<number> {
  const dispatch = new Dispatch(program, request);
  let exitCode: number;
  try {
    try {
      exitCode = await (stopped ? Promise.race([dispatch.run(), stopped]) : dispatch.run());
    } finally {
      dispatch.runtime.close();
    }
    dispatch.output.flush();
  } catch (error) {
    exitCode = await reportFailure(dispatch, error);
  }
  dispatch.releaseConsole?.();
  for (const report of dispatch.measurements) dispatch.output.writeError(report());
  return exitCode & 255;
}
