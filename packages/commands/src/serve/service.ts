// Running a server in the foreground, or in a process of its own with `--daemon`.

import { HgError } from "@amalgam/base/errors";
import { replaceFile } from "@amalgam/base/platform/files";
import { processId } from "@amalgam/base/platform/machine";
import { fromSystem, resolve } from "@amalgam/base/platform/paths";
import { announceReady, startDaemon } from "@amalgam/base/platform/programs";
import type { Config } from "@amalgam/config/config";
import type { ServeCall } from "./serve.ts";

export interface RunningService {
  /** Settles when the service has stopped. */
  readonly stopped: Promise<unknown>;
}

/** With the folder of a socket after it, `--daemon-postexec` makes a worker of another server. */
export const WORKER_MARK = "worker:";

export function workerSocket({ options }: ServeCall): string | undefined {
  return options.daemonPostexec.find((word) => word.startsWith(WORKER_MARK))?.slice(WORKER_MARK.length);
}

/** Whether this process is the background one, whose output nobody reads once it has started. */
export function isDetached(call: ServeCall): boolean {
  return call.options.daemonPostexec.length > 0 && workerSocket(call) === undefined;
}

/** What the server's own options have set, by default `--config` alone. It holds for whatever the server starts. */
export function commandLineSettings(config: Config, option = /^--config$/): [key: string, value: string][] {
  return config
    .sections()
    .flatMap((section) =>
      config
        .items(section)
        .flatMap(([name, value]): [string, string][] =>
          option.test(config.source(section, name) ?? "") ? [[`${section}.${name}`, value]] : [],
        ),
    );
}

/** The words that start this program again. */
export function ownProgram(): string[] {
  const isStandalone = process.argv[1] === process.execPath;
  return [process.execPath, ...(isStandalone ? [] : [...process.execArgv, process.argv[1]])].map(fromSystem);
}

/** Starts the same command again, and shows its output until it is listening. */
async function startInBackground({ ui, session }: ServeCall): Promise<void> {
  const words = [...ownProgram(), ...session.request.args, "--daemon-postexec=ready"];
  const isReady = await startDaemon(words, session.request, ui);
  if (!isReady) throw new HgError("abort", "child process failed to start");
}

export async function runService(
  call: ServeCall,
  start: (call: ServeCall) => Promise<RunningService>,
): Promise<void> {
  const { ui, options } = call;
  const isStarted = options.daemonPostexec.length > 0;
  if (options.daemon && !isStarted) return startInBackground(call);
  const { stopped } = await start(call);
  if (options.pidFile && workerSocket(call) === undefined)
    replaceFile(resolve(ui.cwd, options.pidFile), `${processId()}\n`);
  ui.flush();
  if (isStarted) announceReady();
  await stopped;
}
