import { HgError } from "@amalgam/base/errors";
import { explainExit } from "@amalgam/base/platform/shell";
import { toNativeCommand } from "@amalgam/base/platform/shell-words";
import { splitOnce } from "@amalgam/base/strings";
import type { Config } from "@amalgam/config/config";
import { warningOf } from "@amalgam/core/host/hook-points";
import type { RepositoryEvent } from "@amalgam/repo/history/hooks";
import type { ConfiguredHook } from "../hooks/hook-function.ts";
import { standInFor } from "../hooks/stand-ins.ts";
import type { CommandSession } from "./command-session.ts";
import { callStandIn, FunctionHooks } from "./function-hooks.ts";

export function eventOf({ name }: ConfiguredHook): string {
  return splitOnce(name, ".")[0];
}

/** The hooks in the order in which they run: by priority, and then as they were defined. */
export function hooksIn(config: Config): ConfiguredHook[] {
  const priority = ({ name }: ConfiguredHook) => config.integer("hooks", `priority.${name}`, 0);
  return config.untrusted
    .items("hooks")
    .filter(([name]) => !/^(priority|tonative)\.|:/.test(name))
    .map(([name, command]) => ({ name, command, trusted: config.string("hooks", name) === command }))
    .filter(({ command, trusted }) => command !== "" || !trusted)
    .sort((left, right) => priority(right) - priority(left));
}

function isFunction({ command, trusted }: ConfiguredHook): boolean {
  return trusted && command.startsWith("js:");
}

function variablesOf({ args }: RepositoryEvent): Record<string, string> {
  const given = Object.entries(args).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    given.map(([name, value]) => [
      `HG_${name.toUpperCase()}`,
      String(typeof value === "boolean" ? +value : value),
    ]),
  );
}

/** The `[hooks]` section. */
export class ConfiguredHooks {
  private constructor(
    private readonly session: CommandSession,
    private readonly config: Config,
    private readonly hooks: readonly ConfiguredHook[],
    private readonly functions: FunctionHooks | undefined,
  ) {}

  static async read(session: CommandSession, config: Config): Promise<ConfiguredHooks> {
    const hooks = hooksIn(config);
    const functions = hooks.some(isFunction)
      ? new FunctionHooks(session, config, await session.runtime.modules())
      : undefined;
    return new ConfiguredHooks(session, config, hooks, functions);
  }

  /** For a repository that is opened from synchronous code, which cannot wait for the loader of functions. */
  static readNow(session: CommandSession, config: Config): ConfiguredHooks {
    const { loader } = session.runtime;
    return new ConfiguredHooks(
      session,
      config,
      hooksIn(config),
      loader && new FunctionHooks(session, config, loader),
    );
  }

  get events(): Set<string> {
    return new Set(this.hooks.map(eventOf));
  }

  run(event: RepositoryEvent): void {
    for (const hook of this.hooksOf(event)) this.conclude(event, this.attempt(hook, event));
  }

  /** The same where the caller can wait, so that an asynchronous hook needs no thread. */
  async runAndWait(event: RepositoryEvent): Promise<void> {
    for (const hook of this.hooksOf(event))
      this.conclude(
        event,
        isFunction(hook) ? await this.functions?.callAndWait(hook, event) : this.attempt(hook, event),
      );
  }

  private hooksOf({ name }: RepositoryEvent): ConfiguredHook[] {
    return this.hooks.filter((hook) => eventOf(hook) === name);
  }

  private conclude({ canVeto }: RepositoryEvent, failure: HgError | undefined): void {
    if (!failure) return;
    if (canVeto) throw failure;
    this.session.ui.warn(warningOf(failure));
  }

  private attempt(hook: ConfiguredHook, event: RepositoryEvent): HgError | undefined {
    if (!hook.trusted) {
      return new HgError("hook", `untrusted hook ${hook.name} not executed`, {
        hint: "see 'hg help config.trusted'",
      });
    }
    if (hook.command.startsWith("python:")) {
      const standIn = standInFor(this.session.plugins, hook.command);
      if (standIn) return callStandIn(this.session, standIn, hook, event);
      return new HgError("hook", `${hook.name} hook is written in Python, which Amalgam cannot run`, {
        hint: /\bnotify\.hook$/.test(hook.command)
          ? "enable the notify extension, which takes its place"
          : "make it a shell command or a js: hook, see 'hg help config.hooks'",
      });
    }
    if (isFunction(hook) && !this.functions)
      return new HgError(
        "hook",
        `${hook.name} hook is a function, which runs only for a command given in its own repository`,
      );
    return isFunction(hook) ? this.functions?.call(hook, event) : this.runShell(hook, event);
  }

  private runShell({ name, command }: ConfiguredHook, event: RepositoryEvent): HgError | undefined {
    const { ui, repo } = this.session;
    const plainness = `${name}:run-with-plain`;
    const plain =
      this.config.string("hooks", plainness) === "auto"
        ? ui.plain()
        : this.config.boolean("hooks", plainness);
    ui.note(`running hook ${name}: ${command}\n`);
    const env = {
      ...(repo?.writePending() && { HG_PENDING: repo.root }),
      ...variablesOf(event),
      HG_HOOKTYPE: event.name,
      HG_HOOKNAME: name,
      HGPLAIN: plain ? "1" : "",
    };
    const isPortable = this.config.boolean("hooks", `tonative.${name}`);
    const exitCode = ui.shell(isPortable ? toNativeCommand(command, { ...ui.env, ...env }) : command, {
      env,
      cwd: repo?.root,
    });
    return exitCode === 0 ? undefined : new HgError("hook", `${name} hook ${explainExit(exitCode)}`);
  }
}
