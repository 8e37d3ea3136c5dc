// Running a server in the foreground, or in a process of its own with `--daemon`.

import { HgError } from "@amalgam/base/errors";
import { replaceFile } from "@amalgam/base/platform/files";
import { processId } from "@amalgam/base/platform/machine";
import { resolve } from "@amalgam/base/platform/paths";
import { announceReady, startDaemon } from "@amalgam/base/platform/programs";
import type { ServeCall } from "./serve.ts";

export interface RunningService {
  /** Settles when the service has stopped. */
  readonly stopped: Promise<unknown>;
}

/** Whether this process is the background one, whose output nobody reads once it has started. */
export function isDetached({ options }: ServeCall): boolean {
  return options.daemonPostexec.length > 0;
}

/** The words that start this program again. */
export function ownProgram(): string[] {
  const isStandalone = process.argv[1] === process.execPath;
  return isStandalone ? [process.execPath] : [process.execPath, ...process.execArgv, process.argv[1]];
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
  if (options.daemon && !isDetached(call)) return startInBackground(call);
  const { stopped } = await start(call);
  if (options.pidFile) replaceFile(resolve(ui.cwd, options.pidFile), `${processId()}\n`);
  ui.flush();
  if (isDetached(call)) announceReady();
  await stopped;
}
