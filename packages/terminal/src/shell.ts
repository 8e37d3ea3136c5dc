import type { SpawnSyncOptions } from "node:child_process";
import { basename } from "node:path";
import { hasEscapedBytes, toBytes } from "@amalgam/base/bytes";
import { splitWords } from "@amalgam/base/strings";
import type { Environment } from "@amalgam/base/ui";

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
  const { spawnSync }: typeof import("node:child_process") = require("node:child_process");
  const exact = withExactBytes(command, env, cwd);
  const stdio: SpawnSyncOptions["stdio"] = descriptors ? [...descriptors] : ["ignore", "pipe", "ignore"];
  const script = descriptors ? exact.script : `exec 2>&1; ${exact.script}`;
  const result = spawnSync("/bin/sh", ["-c", script], { env, cwd: exact.cwd, stdio, maxBuffer: Infinity });
  if (result.error) throw result.error;
  const output = result.stdout ?? Buffer.alloc(0);
  if (!result.signal) return { exitCode: result.status ?? 0, output };
  const { constants }: typeof import("node:os") = require("node:os");
  return { exitCode: -constants.signals[result.signal], output };
}

export function explainExit(exitCode: number): string {
  return exitCode < 0 ? `killed by signal ${-exitCode}` : `exited with status ${exitCode}`;
}

/** The program that a command line starts, as messages name it. */
export function programName(command: string): string {
  return basename(splitWords(command)[0] ?? "");
}
