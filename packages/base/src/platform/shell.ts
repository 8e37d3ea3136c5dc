// Running commands through the shell.
import type { SpawnSyncOptions } from "node:child_process";
import { EMPTY_BYTES, hasEscapedBytes, toBytes } from "../bytes.ts";
import { splitWords } from "../strings.ts";
import type { Environment } from "../ui.ts";
import {
  childProcesses,
  type FedProgram,
  type PipedProgram,
  type Place,
  startFed,
  startPiped,
} from "./programs.ts";
import { needsShell } from "./shell-words.ts";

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
  const exact = withExactBytes(command, env, cwd);
  const stdio: SpawnSyncOptions["stdio"] = descriptors ? [...descriptors] : ["ignore", "pipe", "ignore"];
  const script = descriptors ? exact.script : `exec 2>&1; ${exact.script}`;
  const result = childProcesses().spawnSync(SHELL, ["-c", script], {
    env,
    cwd: exact.cwd,
    stdio,
    maxBuffer: Infinity,
  });
  if (result.error) throw result.error;
  const output = result.stdout ?? Buffer.alloc(0);
  if (!result.signal) return { exitCode: result.status ?? 0, output };
  const { constants }: typeof import("node:os") = require("node:os");
  return { exitCode: -constants.signals[result.signal], output };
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
export function pipeThroughShell(command: string, { env, cwd }: Place, input?: Uint8Array): PipeResult {
  const exact = withExactBytes(command, env, cwd);
  const options = { input, env, cwd: exact.cwd, maxBuffer: Infinity };
  const { stdout, stderr, status, signal, error } = childProcesses().spawnSync(
    SHELL,
    ["-c", exact.script],
    options,
  );
  const ending = signal ? `killed by ${signal}` : `exited with status ${status ?? 127}`;
  return {
    output: stdout ?? EMPTY_BYTES,
    errors: stderr ?? EMPTY_BYTES,
    failure: status === 0 ? undefined : ending,
    startError: status === null && !signal ? error : undefined,
  };
}

/** Starts a command with a pipe on each of its three streams. */
export function startPipedShell(command: string, { env, cwd }: Place): PipedProgram {
  const exact = withExactBytes(command, env, cwd);
  return startPiped([SHELL, "-c", exact.script], { env, cwd: exact.cwd });
}

/** Starts a command such as a pager, as `startFed` does. */
export function startFedCommand(command: string, place: Place): FedProgram | undefined {
  // Only without a shell in between can we tell that the program is missing, before any output is lost.
  return startFed(needsShell(command) ? [SHELL, "-c", command] : splitWords(command), place);
}
