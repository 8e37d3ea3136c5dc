// `hg --resident-server ACTION`: `status` and `stop` are for users, `start` for `bin/hgc`, and `worker` for `start`.
import { toBytes } from "@amalgam/base/bytes";
import { HgError, isHgError } from "@amalgam/base/errors";
import { removeIfExists, statIfExists } from "@amalgam/base/platform/files";
import { makeDirectories } from "@amalgam/base/platform/folders";
import { fromSystemEnvironment, hasEnded, setUmask } from "@amalgam/base/platform/machine";
import { signalPipe } from "@amalgam/base/platform/named-pipes";
import { join, resolve } from "@amalgam/base/platform/paths";
import { HAS_PROCESS_PIPES } from "@amalgam/base/platform/process-pipes";
import { announceReady, startDaemon } from "@amalgam/base/platform/programs";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import { writeAll } from "@amalgam/terminal/descriptors";
import { cardFile, pipedPoolFolder, pipedWorkers } from "./piped-pool.ts";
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

async function awaitLeaving(remaining: () => number[]): Promise<void> {
  const deadline = Date.now() + LONGEST_STOP_MILLISECONDS;
  for (let left = remaining(); left.length > 0; left = remaining()) {
    if (Date.now() > deadline) {
      const hint = "a worker leaves when its command has ended";
      throw new HgError("abort", `still at work: process ${left.join(", ")}`, { hint });
    }
    await new Promise((resume) => setTimeout(resume, 10));
  }
}

function stop(pool: string): Promise<void> {
  for (const folder of livingWorkers(pool)) signalPipe(join(folder, "bell"), "q");
  return awaitLeaving(() => livingWorkers(pool).map(workerId));
}

const PIPED_ACTIONS = {
  async worker(pool: string): Promise<never> {
    new (await import("./piped-worker.ts")).PipedWorker(pool).start();
    return new Promise(() => {});
  },
  status(pool: string): void {
    for (const { id, isBusy } of pipedWorkers(pool)) print(1, `${id} ${isBusy ? "busy" : "idle"}\n`);
  },
  stop(pool: string): Promise<void> {
    const workers = pipedWorkers(pool);
    for (const worker of workers) removeIfExists(cardFile(pool, worker));
    return awaitLeaving(() => workers.map(({ id }) => id).filter((id) => !hasEnded(id)));
  },
};

function defaultPool(): string {
  const env = fromSystemEnvironment(process.env);
  return (HAS_PROCESS_PIPES && pipedPoolFolder(env)) || poolFolder(env);
}

function actionNamed(name: string | undefined): (pool: string) => void | Promise<void> {
  const actions = HAS_PROCESS_PIPES ? PIPED_ACTIONS : { start, worker: work, status: showStatus, stop };
  const action = new Map(Object.entries(actions)).get(name ?? "");
  if (!action) throw new HgError("input", "--resident-server takes 'status' or 'stop'");
  return action;
}

/** Gives the exit code. */
export async function controlServer([name, pool = defaultPool()]: readonly string[]): Promise<number> {
  try {
    await actionNamed(name)(resolve(pool));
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
