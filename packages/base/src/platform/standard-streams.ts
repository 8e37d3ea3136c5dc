// What the process's own terminal needs, besides plain reads and writes.

import type { Environment } from "../ui.ts";
import { IS_WINDOWS } from "./paths.ts";
import { runShell } from "./shell.ts";
import { consoleWriter, fromConsoleLine, readConsoleSecret } from "./windows/terminal.ts";

/** Whether a read from the terminal that Ctrl-C cuts short looks like the end of the input. */
export const CTRL_C_ENDS_READS = IS_WINDOWS;

/** After `su`, only the second can be opened. A console cannot be asked for keys without the event loop. */
export function inputDevices(): string[] {
  return IS_WINDOWS ? [] : ["/dev/stdin", "/dev/tty"];
}

/** Undefined where a terminal takes bytes like any file. */
export function terminalWriter(
  descriptor: number,
  env: Environment,
): ((bytes: Uint8Array) => void) | undefined {
  return IS_WINDOWS ? consoleWriter(descriptor, /^utf-?8$/i.test(env.HGENCODING ?? "")) : undefined;
}

/** What was read from the terminal, as our text. */
export function fromTerminal(bytes: Uint8Array): Uint8Array {
  return IS_WINDOWS ? fromConsoleLine(bytes) : bytes;
}

export function readWithoutEcho(
  readLine: () => Uint8Array,
  input: () => NodeJS.ReadStream,
  env: Environment,
): Uint8Array {
  if (IS_WINDOWS) return readConsoleSecret(input());
  const setEcho = (mode: string) => runShell(`stty ${mode}`, env, "/", [0, 2, 2]);
  setEcho("-echo");
  try {
    return readLine();
  } finally {
    setEcho("echo");
  }
}
