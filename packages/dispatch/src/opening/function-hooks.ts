// Calling `js:` hooks.

import type { HookCall } from "@amalgam/api/interfaces/hook-functions";
import type { PythonHook } from "@amalgam/api/interfaces/python-hooks";
import { HgError, isHgError } from "@amalgam/base/errors";
import { Interrupted, OutputClosed } from "@amalgam/base/stops";
import type { Config } from "@amalgam/config/config";
import { fullMessageOf, isPromise, lineOf, refusePromise } from "@amalgam/core/host/blame";
import { type ModuleLoader, ModuleWaits } from "@amalgam/core/modules/module-loader";
import type { RepositoryEvent } from "@amalgam/repo/history/hooks";
import { type ConfiguredHook, exportedHook, hookFunctionName, refuseExit } from "../hooks/hook-function.ts";
import { type HookFunctionName, HookThread, type Job } from "../thread/hook-thread.ts";
import type { CommandSession } from "./command-session.ts";

/**
 * Whether a function may give a promise, which has to be known before it is called. A wrong yes only costs the
 * start of a thread, and a wrong no is an error that says what to write.
 */
function mayWait(hook: object): boolean {
  return (
    Reflect.get(hook, Symbol.toStringTag) === "AsyncFunction" ||
    /\b(Promise|fetch|__awaiter)\b|\.then\(/.test(`${hook}`)
  );
}

function failureOf({ name }: ConfiguredHook, error: unknown): HgError {
  if (error instanceof Interrupted || error instanceof OutputClosed) throw error;
  const line = lineOf(error);
  const hint = isHgError(error) ? error.hint : line && `at ${line}`;
  return new HgError("hook", `${name} hook failed: ${fullMessageOf(error)}`, { hint, cause: error });
}

function verdictOf({ name }: ConfiguredHook, result: unknown): HgError | undefined {
  return result ? new HgError("hook", `${name} hook failed`) : undefined;
}

function withoutExit<Result>(action: () => Result): Result {
  const { exit } = process;
  process.exit = refuseExit;
  try {
    return action();
  } finally {
    process.exit = exit;
  }
}

function callOf(session: CommandSession, hook: ConfiguredHook, event: RepositoryEvent): Job["call"] {
  const { repo, ui, config } = session.invocation();
  ui.note(`calling hook ${hook.name}: ${hook.command}\n`);
  return {
    repo,
    ui,
    config,
    event: event.name,
    name: hook.name,
    args: { ...event.args, ...event.data },
  };
}

/** Gives the failure of an extension's function that takes the place of a `python:` hook. */
export function callStandIn(
  session: CommandSession,
  standIn: PythonHook,
  hook: ConfiguredHook,
  event: RepositoryEvent,
): HgError | undefined {
  try {
    return void refusePromise(standIn.run(callOf(session, hook, event) as HookCall));
  } catch (error) {
    const failure = failureOf(hook, error);
    if (!standIn.isGuard || !event.canVeto || !isHgError(error)) return failure;
    session.ui.warn(`error: ${failure.message}\n`);
    return error;
  }
}

export class FunctionHooks {
  constructor(
    private readonly session: CommandSession,
    private readonly config: Config,
    private readonly modules: ModuleLoader,
  ) {}

  /** For an event that synchronous code announces. Gives the hook's failure. */
  call(hook: ConfiguredHook, event: RepositoryEvent): HgError | undefined {
    try {
      const [name, call] = this.prepare(hook, event);
      const found = this.loadIfSynchronous(name);
      if (!found) return verdictOf(hook, this.callOnThread(name, call));
      const result = withoutExit(() => found(call));
      if (!isPromise(result)) return verdictOf(hook, result);
      result.then(undefined, () => {});
      throw new Error(
        `'${name.exportName}' in ${name.file} gave a promise, so declare it as an async function`,
      );
    } catch (error) {
      return failureOf(hook, error);
    }
  }

  /** For the events around a command, which can wait on this thread. */
  async callAndWait(hook: ConfiguredHook, event: RepositoryEvent): Promise<HgError | undefined> {
    try {
      const [name, call] = this.prepare(hook, event);
      const found = exportedHook((await this.modules.import(name.file)).exports, name);
      return verdictOf(hook, await withoutExit(() => found(call)));
    } catch (error) {
      return failureOf(hook, error);
    }
  }

  private prepare(hook: ConfiguredHook, event: RepositoryEvent): [HookFunctionName, Job["call"]] {
    const call = callOf(this.session, hook, event);
    return [hookFunctionName(this.config, hook, call.repo?.root ?? call.ui.cwd), call];
  }

  private loadIfSynchronous(name: HookFunctionName): ReturnType<typeof exportedHook> | undefined {
    try {
      const found = exportedHook(this.modules.require(name.file), name);
      return mayWait(found) ? undefined : found;
    } catch (error) {
      if (error instanceof ModuleWaits) return undefined;
      throw error;
    }
  }

  private callOnThread(name: HookFunctionName, call: Job["call"]): boolean {
    const { runtime, ui, repo } = this.session;
    const job: Job = {
      ...name,
      call,
      print: (bytes, stream) => void process[stream].write(bytes),
      publish: () => ({
        env: { ...ui.env, ...(repo?.writePending() && { HG_PENDING: repo.root }) },
        // It would wait for ever for a lock that this thread holds.
        config: { ...this.config.fromCommandLine(), "ui.timeout": "0" },
      }),
    };
    runtime.hookThread ??= new HookThread(ui.env);
    return runtime.hookThread.run(job, () => {
      ui.flush();
      ui.output.streams.checkInterrupt?.();
    });
  }
}
