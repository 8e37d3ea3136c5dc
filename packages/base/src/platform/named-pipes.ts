// Named pipes. Opening one waits for its other end, for ever if that process has died, so nothing here does.
import { closeSync, constants, openSync } from "node:fs";
import { HgError } from "../errors.ts";
import { isMissing, isSystemError } from "../system-errors.ts";
import { writeOnce } from "./descriptors.ts";
import { systemPath } from "./paths.ts";
import { childProcesses } from "./programs.ts";

/** Only their owner can open them. */
export function makeNamedPipes(paths: readonly string[]): void {
  const { status, error, stderr } = childProcesses().spawnSync("mkfifo", ["-m", "600", ...paths]);
  if (status !== 0) throw new HgError("abort", `cannot make named pipes: ${error?.message ?? stderr}`.trim());
}

/** While this descriptor is open, the pipe has both a reader and a writer. */
export function holdPipe(path: string): number {
  return openSync(systemPath(path), constants.O_RDWR);
}

/** One end, on which calls block. A read finds the end, and a write fails, whenever nobody has the other. */
export function openPipe(path: string, end: "read" | "write"): number {
  const held = holdPipe(path);
  try {
    return openSync(systemPath(path), end === "read" ? constants.O_RDONLY : constants.O_WRONLY);
  } finally {
    closeSync(held);
  }
}

/** Tells whether some process has the pipe open for reading, and if so sends it a few bytes. */
export function signalPipe(path: string, message = ""): boolean {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(systemPath(path), constants.O_WRONLY | constants.O_NONBLOCK);
    if (message) writeOnce(descriptor, Buffer.from(message), 0);
    return true;
  } catch (error) {
    if (isMissing(error) || isSystemError(error, "ENXIO", "EPIPE")) return false;
    throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
