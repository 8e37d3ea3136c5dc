// Finding programs, and starting them with no shell in between.
import type { ChildProcess, ChildProcessWithoutNullStreams, SpawnOptions } from "node:child_process";
import type { Socket } from "node:net";
import { isSystemError } from "../system-errors.ts";
import type { Environment } from "../ui.ts";
import { closeFile, writeFully } from "./descriptors.ts";
import { requireAccess, statIfExists } from "./files.ts";
import { IS_WINDOWS, join, resolve, splitPathList } from "./paths.ts";
import { findWindowsProgram, type Launch, programLaunch } from "./windows/processes.ts";

/** What a program starts with. A `Ui` is one. */
export interface Place {
  readonly env: Environment;
  readonly cwd: string;
}

/** A program, and then its arguments. */
type Words = readonly string[];

export type PipedProgram = ChildProcessWithoutNullStreams;

export interface FedProgram {
  /** Its standard input, on which a write blocks. */
  readonly descriptor: number;
  /** Ends its input, and waits until it has ended. */
  finish(): Promise<void>;
}

/** A daemon says on this descriptor that it is ready. */
const READY_DESCRIPTOR = 3;

/** Loading it takes milliseconds, so that waits until a process is started. */
export function childProcesses(): typeof import("node:child_process") {
  return require("node:child_process");
}

function launchOf(words: Words, { env, cwd }: Partial<Place>): Launch {
  if (IS_WINDOWS) return programLaunch(words, env, cwd);
  return { program: words[0] ?? "", args: words.slice(1), options: { env, cwd } };
}

function start(words: Words, place: Partial<Place>, manner: SpawnOptions): ChildProcess {
  const { program, args, options } = launchOf(words, place);
  return childProcesses().spawn(program, args, { ...options, ...manner });
}

function isProgram(path: string): boolean {
  try {
    if (!statIfExists(path)?.isFile()) return false;
    requireAccess(path, "run");
    return true;
  } catch {
    return false;
  }
}

/** Looks for a program as the shell would. The path may be relative to `cwd`. */
export function findProgram(name: string, { env, cwd }: Place): string | undefined {
  if (IS_WINDOWS) return findWindowsProgram(name, env, cwd);
  const candidates = name.includes("/")
    ? [name]
    : splitPathList(env.PATH ?? "").map((folder) => join(folder, name));
  return candidates.find((path) => isProgram(resolve(cwd, path)));
}

/** Starts a program with a pipe on each of its three streams. */
export function startPiped(words: Words, place: Partial<Place>): PipedProgram {
  return start(words, place, {}) as PipedProgram;
}

/** Starts a program that may outlast us. Nobody hears of it again, even if it is missing. */
export function startDetached(words: Words, env: Environment): void {
  const child = start(words, { env }, { stdio: "ignore", detached: true });
  child.on("error", () => {}).unref();
}

/** Runs a program on our own streams, passes signals on to it, and gives its exit code or dies of its signal. */
export function runInOurPlace(words: Words, env: Environment): Promise<number> {
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  const forward = (signal: NodeJS.Signals) => child.kill(signal);
  for (const signal of signals) process.on(signal, forward);
  const child: ChildProcess = start(words, { env }, { stdio: "inherit" });
  return new Promise((settle, fail) => {
    child.once("error", fail).once("exit", (exitCode, fatal) => {
      for (const signal of signals) process.off(signal, forward);
      if (fatal) process.kill(process.pid, fatal);
      settle(exitCode ?? 255);
    });
  });
}

/** Starts a program with a connection as its input and output, and lets go of the connection. */
export function startOnSocket(words: Words, place: Place, socket: Socket): void {
  const child = start(words, place, { stdio: [socket, socket, "inherit"] });
  child.once("spawn", () => socket.destroy()).once("error", () => socket.destroy());
}

/**
 * Node has no public way to write to a child without the event loop, nor to make a pipe of our own. A stream
 * would queue all the output of a command that never yields.
 */
function blockingInputOf(child: ChildProcess): { readonly fd: number } {
  type Handle = { readonly fd: number; setBlocking(blocking: boolean): void };
  const handle = (child.stdin as unknown as { _handle: Handle })._handle;
  handle.setBlocking(true);
  return handle;
}

/** Starts a program that reads from us and shares our output. Gives undefined if there is no such program. */
export function startFed(words: Words, place: Place): FedProgram | undefined {
  const child = start(words, place, { stdio: ["pipe", "inherit", "inherit"] });
  child.on("error", () => {});
  if (child.pid === undefined) return undefined;
  const stdin = child.stdin?.on("error", () => {});
  const input = blockingInputOf(child);
  const exited = new Promise<void>((settle) => child.once("exit", () => settle()));
  return {
    // Node closes the pipe when it sees the child exit, after which the number could be another file's.
    get descriptor() {
      return stdin?.destroyed ? -1 : input.fd;
    },
    finish: () => {
      stdin?.destroy();
      return exited;
    },
  };
}

/** Starts a program that outlasts us, and relays its output until it calls `announceReady`. Tells whether it did. */
export async function startDaemon(
  words: Words,
  place: Place,
  relay: { write(bytes: Buffer): void; warn(bytes: Buffer): void },
): Promise<boolean> {
  const child = start(words, place, {
    detached: true,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  child.stdout?.on("data", (bytes) => relay.write(bytes));
  child.stderr?.on("data", (bytes) => relay.warn(bytes));
  const isReady = await new Promise((settle, fail) => {
    child.once("error", fail).once("close", () => settle(false));
    child.stdio[READY_DESCRIPTOR]?.once("data", () => settle(true));
  });
  if (!isReady) return false;
  // What it printed before it was ready may not have been read yet.
  await new Promise(setImmediate);
  for (const stream of child.stdio) stream?.destroy();
  child.unref();
  return true;
}

/**
 * Starts a program that works for us until its input ends, which it also does if we die. Ctrl-C does not reach it.
 * It calls `announceReady`, and its output is relayed.
 */
export function startServant(
  words: Words,
  place: Place,
  relay: { write(bytes: Buffer): void; warn(bytes: Buffer): void },
): { readonly isReady: Promise<boolean>; readonly ended: Promise<void>; stop(): void } {
  const child = start(words, place, {
    detached: true,
    stdio: Array(4).fill("pipe"),
  });
  child.stdin?.on("error", () => {});
  child.stdout?.on("data", (bytes) => relay.write(bytes));
  child.stderr?.on("data", (bytes) => relay.warn(bytes));
  child.on("error", (error) => relay.warn(Buffer.from(error.message)));
  return {
    isReady: new Promise((settle) => {
      child.once("close", () => settle(false));
      child.stdio[READY_DESCRIPTOR]?.once("data", () => setImmediate(settle, true));
    }),
    ended: new Promise((settle) => child.once("exit", () => settle()).once("error", () => settle())),
    stop: () => child.stdin?.end(),
  };
}

/** In a process that `startDaemon` or `startServant` started, lets the starter go on. */
export function announceReady(): void {
  writeFully(READY_DESCRIPTOR, Buffer.from("\n"));
  closeFile(READY_DESCRIPTOR);
}

/** Runs a program to its end. It need not read its input. One that a signal ends gives 255. */
export function runCaptured(words: Words, place: Place, input?: Uint8Array) {
  const { program, args, options } = launchOf(words, place);
  const { error, status, stdout, stderr } = childProcesses().spawnSync(program, args, {
    ...options,
    input,
    stdio: [input ? "pipe" : "ignore", "pipe", "pipe"],
    maxBuffer: Infinity,
  });
  if (error && !isSystemError(error, "EPIPE", "EOF")) throw error;
  return { exitCode: status ?? 255, output: stdout, errors: stderr };
}
