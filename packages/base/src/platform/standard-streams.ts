// What the process's own terminal needs, besides plain reads and writes.
import { IS_WINDOWS } from "./paths.ts";
import { runShell } from "./shell.ts";
import { consoleWriter, fromConsoleLine, readConsoleSecret } from "./windows/console.ts";

/** Undefined where a terminal takes bytes like any file. */
export function terminalWriter(descriptor: number): ((bytes: Uint8Array) => void) | undefined {
  return IS_WINDOWS ? consoleWriter(descriptor, /^utf-?8$/i.test(process.env.HGENCODING ?? "")) : undefined;
}

/** What was read from the terminal, as our text. */
export function fromTerminal(bytes: Uint8Array): Uint8Array {
  return IS_WINDOWS ? fromConsoleLine(bytes) : bytes;
}

export function readWithoutEcho(readLine: () => Uint8Array): Uint8Array {
  if (IS_WINDOWS) return readConsoleSecret();
  const setEcho = (mode: string) => runShell(`stty ${mode}`, process.env, "/", [0, 2, 2]);
  setEcho("-echo");
  try {
    return readLine();
  } finally {
    setEcho("echo");
  }
}
