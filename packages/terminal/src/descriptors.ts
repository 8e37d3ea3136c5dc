// Blocking input and output on file descriptors. `process.stdout` takes milliseconds to set up, and would
// queue output in memory for as long as a command does not yield.
import { fstatSync, readSync, statSync, writeSync } from "node:fs";
import { isSystemError } from "@amalgam/base/system-errors";

const RETRY_MILLISECONDS = 2;
const CHUNK_SIZE = 1 << 16;

/** Another program may have left a shared descriptor non-blocking, and a signal can cut any call short. */
function retrying(transfer: () => number, checkInterrupt: () => void): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (!isSystemError(error, "EAGAIN", "EINTR")) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
      checkInterrupt();
    }
  }
}

export function writeAll(descriptor: number, bytes: Uint8Array, checkInterrupt: () => void): void {
  for (let done = 0; done < bytes.length; ) {
    done += retrying(() => writeSync(descriptor, bytes, done), checkInterrupt);
  }
}

/** Up to `limit` bytes, and none at the end of the input. */
export function readSome(descriptor: number, checkInterrupt: () => void, limit = CHUNK_SIZE): Buffer {
  const buffer = Buffer.allocUnsafe(limit);
  return buffer.subarray(
    0,
    retrying(() => readSync(descriptor, buffer, 0, limit, null), checkInterrupt),
  );
}

export function isTerminal(descriptor: number): boolean {
  // Loading node:tty is slow, so what is plainly no terminal is ruled out first.
  const stats = fstatSync(descriptor);
  if (!stats.isCharacterDevice() || stats.rdev === statSync("/dev/null", { throwIfNoEntry: false })?.rdev)
    return false;
  const { isatty }: typeof import("node:tty") = require("node:tty");
  return isatty(descriptor);
}
