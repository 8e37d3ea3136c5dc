import { HgError, isHgError } from "@amalgam/base/errors";
import { expandPath } from "@amalgam/base/platform/expand-path";
import { resolve } from "@amalgam/base/platform/paths";
import { explainExit } from "@amalgam/base/platform/shell";
import { Interrupted, OutputClosed } from "@amalgam/base/stops";
import { splitOnce } from "@amalgam/base/strings";
import type { Config } from "@amalgam/config/config";
import { messageOf } from "@amalgam/core/host/blame";
import type { ModuleLoader } from "@amalgam/core/loader/module-loader";
import type { RepositoryEvent } from "@amalgam/repo/history/hooks";
import type { CommandSession } from "./command-session.ts";

interface ConfiguredHook {
  /** Such as `commit.notify`, which is a hook of the event `commit`. */
  readonly name: string;
  readonly command: string;
  readonly trusted: boolean;
}

function eventOf({ name }: ConfiguredHook): string {
  return splitOnce(name, ".")[0];
}

/** The hooks in the order in which they run: by priority, and then as they were defined. */
function hooksIn(config: Config): ConfiguredHook[] {
  const priority = ({ name }: ConfiguredHook) => config.integer("hooks", `priority.${name}`, 0);
  return config.untrusted
    .items("hooks")
    .filter(([name]) => !/^(priority|tonative)\.|:/.test(name))
    .map(([name, command]) => ({ name, command, trusted: config.string("hooks", name) === command }))
    .filter(({ command, trusted }) => command !== "" || !trusted)
    .sort((left, right) => priority(right) - priority(left));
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
    private readonly modules: ModuleLoader | undefined,
  ) {}

  static async read(session: CommandSession, config: Config): Promise<ConfiguredHooks> {
    const hooks = hooksIn(config);
    const needsModules = hooks.some(({ command }) => command.startsWith("js:"));
    return new ConfiguredHooks(
      session,
      config,
      hooks,
      needsModules ? await session.runtime.modules() : undefined,
    );
  }

  get events(): Set<string> {
    return new Set(this.hooks.map(eventOf));
  }

  run(event: RepositoryEvent): void {
    for (const hook of this.hooks.filter((candidate) => eventOf(candidate) === event.name)) {
      const failure = this.attempt(hook, event);
      if (!failure) continue;
      if (event.canVeto) throw failure;
      this.session.ui.warn(`warning: ${failure.message}\n`);
    }
  }

  private attempt(hook: ConfiguredHook, event: RepositoryEvent): HgError | undefined {
    if (!hook.trusted) {
      return new HgError("hook", `untrusted hook ${hook.name} not executed`, {
        hint: "see 'hg help config.trusted'",
      });
    }
    if (hook.command.startsWith("python:")) {
      return new HgError("hook", `${hook.name} hook is written in Python, which Amalgam cannot run`, {
        hint: "make it a shell command or a js: hook, see 'hg help config.hooks'",
      });
    }
    return hook.command.startsWith("js:") ? this.callFunction(hook, event) : this.runShell(hook, event);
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
    const exitCode = ui.shell(command, { env, cwd: repo?.root });
    return exitCode === 0 ? undefined : new HgError("hook", `${name} hook ${explainExit(exitCode)}`);
  }

  private callFunction({ name, command }: ConfiguredHook, event: RepositoryEvent): HgError | undefined {
    const { ui, repo } = this.session;
    const [, path, exportName] = /^js:(.+):([\w$]+)$/s.exec(command) ?? [];
    if (!path) return new HgError("hook", `${name} hook is invalid: expected js:path:function`);
    ui.note(`calling hook ${name}: ${command}\n`);
    try {
      const exported = this.modules?.load(resolve(repo?.root ?? ui.cwd, expandPath(path, ui.env)));
      const hook = (exported as Record<string, unknown> | undefined)?.[exportName];
      if (typeof hook !== "function") throw new Error(`${path} exports no function '${exportName}'`);
      const { repo: publicRepo, ui: publicUi, config } = this.session.invocation();
      const result: unknown = hook({
        repo: publicRepo,
        ui: publicUi,
        config,
        event: event.name,
        name,
        args: event.args,
      });
      if (!(result instanceof Promise))
        return result ? new HgError("hook", `${name} hook failed`) : undefined;
      result.catch(() => {});
      throw new Error("a hook cannot be async");
    } catch (error) {
      if (error instanceof Interrupted || error instanceof OutputClosed) throw error;
      const hint = isHgError(error) ? error.hint : undefined;
      return new HgError("hook", `${name} hook failed: ${messageOf(error)}`, { hint, cause: error });
    }
  }
}
