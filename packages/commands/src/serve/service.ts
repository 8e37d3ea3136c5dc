// Running a server in the foreground, or in a process of its own with `--daemon`.
import { closeSync, writeSync } from "node:fs";
import { resolve } from "node:path";
import { HgError } from "@amalgam/base/errors";
import { replaceFile } from "@amalgam/base/platform/files";
import type { ServeCall } from "./serve.ts";

export interface RunningService {
  /** Settles when the service has stopped. */
  readonly stopped: Promise<unknown>;
}

/** The background process says on this descriptor that it is listening. */
const READY_DESCRIPTOR = 3;

/** Whether this process is the background one, whose output nobody reads once it has started. */
export function isDetached({ options }: ServeCall): boolean {
  return options.daemonPostexec.length > 0;
}

/** The words that start this program again. */
export function ownProgram(): [executable: string, ...words: string[]] {
  const isStandalone = process.argv[1] === process.execPath;
  return isStandalone ? [process.execPath] : [process.execPath, ...process.execArgv, process.argv[1]];
}

/** Starts the same command again, and shows its output until it is listening. */
async function startInBackground({ ui, session }: ServeCall): Promise<void> {
  const { spawn }: typeof import("node:child_process") = require("node:child_process");
  const { args, cwd, env } = session.request;
  const [executable, ...words] = ownProgram();
  const child = spawn(executable, [...words, ...args, "--daemon-postexec=ready"], {
    cwd,
    env,
    detached: true,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  child.stdout?.on("data", (bytes) => ui.write(bytes));
  child.stderr?.on("data", (bytes) => ui.warn(bytes));
  const isReady = await new Promise((settle, fail) => {
    child.once("error", fail).once("close", () => settle(false));
    child.stdio[READY_DESCRIPTOR]?.once("data", () => settle(true));
  });
  if (!isReady) throw new HgError("abort", "child process failed to start");
  // What it printed before it was ready may not have been read yet.
  await new Promise(setImmediate);
  for (const stream of child.stdio) stream?.destroy();
  child.unref();
}

export async function runService(
  call: ServeCall,
  start: (call: ServeCall) => Promise<RunningService>,
): Promise<void> {
  const { ui, options } = call;
  if (options.daemon && !isDetached(call)) return startInBackground(call);
  const { stopped } = await start(call);
  if (options.pidFile) replaceFile(resolve(ui.cwd, options.pidFile), `${process.pid}\n`);
  ui.flush();
  if (isDetached(call)) {
    writeSync(READY_DESCRIPTOR, "\n");
    closeSync(READY_DESCRIPTOR);
  }
  await stopped;
}
