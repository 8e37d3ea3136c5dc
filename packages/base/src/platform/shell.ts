// Running commands through the shell.
import { EMPTY_BYTES, hasEscapedBytes, toBytes } from "../bytes.ts";
import { splitWords } from "../strings.ts";
import type { Environment } from "../ui.ts";
import { runCmd, runCmdGathering, startSpooledCommand } from "./cmd-shell.ts";
import { IS_WINDOWS } from "./paths.ts";
import {
  childProcesses,
  type FedProgram,
  findProgram,
  type PipedProgram,
  type Place,
  startFed,
  startPiped,
} from "./programs.ts";
import { firstWord, needsShell, shellQuote } from "./shell-words.ts";
import { isCmdBuiltin } from "./windows/cmd-words.ts";
import { commandLaunch } from "./windows/processes.ts";

const SHELL = "/bin/sh";

/** A shell statement that gives a variable exactly these bytes. The `x` keeps final line ends. */
function assignment(variable: string, text: string): string {
  const octal = [...toBytes(text)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
  return `${variable}=$(printf '${octal}x'); ${variable}=\${${variable}%x};`;
}

/** Node passes only UTF-8 to a child, so the shell itself is made to spell any other bytes. */
function withExactBytes(command: string, env: Environment, cwd: string): { script: string; cwd?: string } {
  const steps = Object.entries(env)
    .filter(([name, value]) => value !== undefined && hasEscapedBytes(value) && /^[a-z_]\w*$/i.test(name))
    .map(([name, value = ""]) => `${assignment(name, value)} export ${name};`);
  if (hasEscapedBytes(cwd)) steps.push(`${assignment("hg_folder", cwd)} cd "$hg_folder" || exit;`);
  steps.push(hasEscapedBytes(command) ? `${assignment("hg_command", command)} eval "$hg_command"` : command);
  return { script: steps.join(" "), cwd: hasEscapedBytes(cwd) ? undefined : cwd };
}

/**
 * What Node calls a pipe is a pair of sockets, which Linux will not open as /dev/stdin, /dev/stdout or /dev/stderr.
 * These scripts put real pipes in between. Each runs `$1`, and writes its status to descriptor 3, after whatever the
 * shell says of a signal that ended it.
 */
const BETWEEN_PIPES = {
  together: `{ (exec ${SHELL} -c "$1" 2>&1 3>&-); echo $? >&3; } 2>&3 | command -p cat`,
  apart:
    `{ command -p cat 2>/dev/null | { (exec ${SHELL} -c "$1" 2>&1 >&4 3>&- 4>&-); echo $? >&3; } 2>&3 |` +
    " command -p cat >&2; } 4>&1 | command -p cat",
};

/** The exit code is negative for a signal, and undefined if the shell could not be started. */
function runBetweenPipes(
  streams: keyof typeof BETWEEN_PIPES,
  command: string,
  place: Place,
  input?: Uint8Array,
) {
  if (IS_WINDOWS) return runCmdGathering(streams, command, place, input);
  const { script, cwd } = withExactBytes(command, place.env, place.cwd);
  const result = childProcesses().spawnSync(SHELL, ["-c", BETWEEN_PIPES[streams], SHELL, script], {
    input,
    env: place.env,
    cwd,
    stdio: [input ? "pipe" : "ignore", "pipe", "pipe", "pipe"],
    maxBuffer: Infinity,
  });
  return {
    output: result.stdout ?? EMPTY_BYTES,
    errors: result.stderr ?? EMPTY_BYTES,
    exitCode: exitCodeFrom(result.output?.[3]?.toString() ?? "", result.status, result.signal),
    error: result.error,
  };
}

/** The command's exit code from what the script wrote to descriptor 3, or else that of the script itself. */
function exitCodeFrom(report: string, ownStatus: number | null, signal: NodeJS.Signals | null) {
  const [, remark, status] = /^(.*?)(\d+)\n$/s.exec(report) ?? [];
  if (status === undefined) return signal ? -signalNumbers()[signal] : (ownStatus ?? undefined);
  return remark && Number(status) > 128 ? 128 - Number(status) : Number(status);
}

function signalNumbers() {
  const { constants }: typeof import("node:os") = require("node:os");
  return constants.signals;
}

export interface ShellResult {
  /** Negative for a signal. */
  readonly exitCode: number;
  /** Both of its streams, if they were not given descriptors. */
  readonly output: Uint8Array;
}

/** Runs a command on these three descriptors, or else with no input and its output gathered. */
export function runShell(
  command: string,
  env: Environment,
  cwd: string,
  descriptors?: readonly [number, number, number],
): ShellResult {
  if (!descriptors) {
    const { exitCode, output, error } = runBetweenPipes("together", command, { env, cwd });
    if (exitCode === undefined) throw error;
    return { exitCode, output };
  }
  if (IS_WINDOWS) return { exitCode: runCmd(command, { env, cwd }, descriptors), output: EMPTY_BYTES };
  const exact = withExactBytes(command, env, cwd);
  const options = { env, cwd: exact.cwd, stdio: [...descriptors] };
  const { error, signal, status } = childProcesses().spawnSync(SHELL, ["-c", exact.script], options);
  if (error) throw error;
  return { exitCode: signal ? -signalNumbers()[signal] : (status ?? 0), output: EMPTY_BYTES };
}

export function explainExit(exitCode: number): string {
  return exitCode < 0 ? `killed by signal ${-exitCode}` : `exited with status ${exitCode}`;
}

export interface PipeResult {
  readonly output: Buffer;
  readonly errors: Buffer;
  /** How it ended, as in `exited with status 1`. Undefined for success. */
  readonly failure: string | undefined;
  /** Why the shell could not be started, which counts as status 127. */
  readonly startError: Error | undefined;
}

/** Runs a command on some input, which it need not read, and gathers its two streams apart. */
export function pipeThroughShell(command: string, place: Place, input?: Uint8Array): PipeResult {
  const { output, errors, exitCode, error } = runBetweenPipes("apart", command, place, input);
  return {
    output,
    errors,
    failure: exitCode === 0 ? undefined : explainExit(exitCode ?? 127),
    startError: exitCode === undefined ? error : undefined,
  };
}

const GRACE_MILLISECONDS = 100;

/** Ends a process that leads a group, with the others in that. They get a moment to tidy up. */
function endGroup(leader: number): void {
  try {
    process.kill(-leader, "SIGTERM");
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, GRACE_MILLISECONDS);
    process.kill(-leader, "SIGKILL");
  } catch {
    // They have all ended.
  }
}

/** Like `pipeThroughShell`, without waiting. With `onStart` the command is a group of its own, which `end` ends. */
export function pipeInBackground(
  command: string,
  { env, cwd }: Place,
  input: Uint8Array,
  onStart?: (end: () => void) => void,
): Promise<{ exitCode: number; output: Buffer; errors: Buffer }> {
  const exact = withExactBytes(command, env, cwd);
  const child = IS_WINDOWS
    ? startPipedShell(command, { env, cwd })
    : childProcesses().spawn(SHELL, ["-c", BETWEEN_PIPES.apart, SHELL, exact.script], {
        env,
        cwd: exact.cwd,
        stdio: ["pipe", "pipe", "pipe", "pipe"],
        detached: onStart !== undefined,
      });
  // Once it has ended, the number could be another process's.
  let isOver = false;
  onStart?.(() => {
    if (IS_WINDOWS) child.kill();
    else if (!isOver && child.pid !== undefined) endGroup(child.pid);
  });
  const gathered = [1, 2, 3].map((descriptor) => {
    const pieces: Buffer[] = [];
    child.stdio[descriptor]?.on("data", (piece) => pieces.push(piece));
    return pieces;
  });
  child.stdin?.on("error", () => {}).end(input);
  return new Promise((settle, fail) => {
    child.once("error", fail).once("close", (status, signal) => {
      isOver = true;
      const [output, errors, report] = gathered.map((pieces) => Buffer.concat(pieces));
      settle({ exitCode: exitCodeFrom(report.toString(), status, signal) ?? 127, output, errors });
    });
  });
}

/** Starts a command with a pipe on each of its three streams. */
export function startPipedShell(command: string, { env, cwd }: Place): PipedProgram {
  if (IS_WINDOWS) {
    const { program, args, options } = commandLaunch(command, env, cwd);
    return childProcesses().spawn(program, args, options);
  }
  const exact = withExactBytes(command, env, cwd);
  return startPiped([SHELL, "-c", exact.script], { env, cwd: exact.cwd });
}

/** Starts a command such as a pager, as `startFed` does. */
export function startFedCommand(command: string, place: Place): FedProgram | undefined {
  if (IS_WINDOWS)
    return isCommand(firstWord(command), place) ? startSpooledCommand(command, place) : undefined;
  // Only without a shell in between can we tell that the program is missing, before any output is lost.
  return startFed(needsShell(command) ? [SHELL, "-c", command] : splitWords(command), place);
}

/** Whether the shell knows a word as a program, or as a command of its own. */
export function isCommand(word: string, place: Place): boolean {
  if (findProgram(word, place)) return true;
  if (IS_WINDOWS) return isCmdBuiltin(word);
  return (
    !word.includes("/") && runShell(`command -v -- ${shellQuote(word)}`, place.env, place.cwd).exitCode === 0
  );
}
