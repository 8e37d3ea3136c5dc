// `hg --resident-server ACTION`: `status` and `stop` are for users, `start` for `bin/hgc`, and `worker` for `start`.
import { toBytes } from "@amalgam/base/bytes";
import { HgError, isHgError } from "@amalgam/base/errors";
import { statIfExists } from "@amalgam/base/platform/files";
import { makeDirectories } from "@amalgam/base/platform/folders";
import { setUmask } from "@amalgam/base/platform/machine";
import { signalPipe } from "@amalgam/base/platform/named-pipes";
import { join, resolve } from "@amalgam/base/platform/paths";
import { announceReady, startDaemon } from "@amalgam/base/platform/programs";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import { writeAll } from "@amalgam/terminal/descriptors";
import { livingWorkers, poolFolder, requirePrivate, workerId } from "./pool.ts";

/** With this many at work, a command runs by itself. */
const MOST_WORKERS = 8;
const LONGEST_STOP_MILLISECONDS = 10_000;
const GENERAL_FAILURE = 255;

function print(descriptor: number, text: string | Uint8Array): void {
  writeAll(descriptor, toBytes(text), () => {});
}

/** Prints the line on which the new worker waits. */
async function start(pool: string): Promise<void> {
  setUmask(0o077);
  makeDirectories(pool);
  requirePrivate(pool);
  if (livingWorkers(pool).length >= MOST_WORKERS) return;
  const words = [process.execPath, ...process.execArgv, process.argv[1], "--resident-server", "worker", pool];
  const relay = { write: (bytes: Buffer) => print(1, bytes), warn: (bytes: Buffer) => print(2, bytes) };
  await startDaemon(words, { env: process.env, cwd: "/" }, relay);
}

async function work(pool: string): Promise<never> {
  const { Worker } = await import("./worker.ts");
  const folder = join(pool, `${Date.now()}-${process.pid}`);
  new Worker(folder).start();
  print(1, `${folder}/a\n`);
  announceReady();
  return new Promise(() => {});
}

function showStatus(pool: string): void {
  for (const folder of livingWorkers(pool)) {
    const isBusy = ["a", "b"].every((line) => statIfExists(join(folder, line, "claim")));
    print(1, `${workerId(folder)} ${isBusy ? "busy" : "idle"}\n`);
  }
}

async function stop(pool: string): Promise<void> {
  const deadline = Date.now() + LONGEST_STOP_MILLISECONDS;
  for (const folder of livingWorkers(pool)) signalPipe(join(folder, "bell"), "q");
  for (let left = livingWorkers(pool); left.length > 0; left = livingWorkers(pool)) {
    if (Date.now() > deadline) {
      const hint = "a worker leaves when its command has ended";
      throw new HgError("abort", `still at work: process ${left.map(workerId).join(", ")}`, { hint });
    }
    await new Promise((resume) => setTimeout(resume, 10));
  }
}

function actionNamed(name: string | undefined): (pool: string) => void | Promise<void> {
  const action = new Map(Object.entries({ start, worker: work, status: showStatus, stop })).get(name ?? "");
  if (!action) throw new HgError("input", "--resident-server takes 'status' or 'stop'");
  return action;
}

/** Gives the exit code. */
export async function controlServer([
  name,
  pool = poolFolder(process.env),
]: readonly string[]): Promise<number> {
  try {
    await actionNamed(name)(pool.startsWith("/") ? resolve("/", pool) : resolve(process.cwd(), pool));
    return 0;
  } catch (error) {
    if (!isHgError(error) && !isSystemError(error)) throw error;
    const reason = isHgError(error) ? error.message : `${reasonOf(error)}: '${error.path ?? pool}'`;
    const hint = isHgError(error) && error.hint ? `(${error.hint})\n` : "";
    const isStarting = name === "start" || name === "worker";
    print(2, `${isStarting ? "warning: no resident server" : "abort"}: ${reason}\n${hint}`);
    return GENERAL_FAILURE;
  }
}
