// Blocking input and output on file descriptors. `process.stdout` takes milliseconds to set up, and would
// queue output in memory for as long as a command does not yield.
import { readOnce, writeOnce } from "@amalgam/base/platform/descriptors";
import { isSystemError } from "@amalgam/base/system-errors";

const RETRY_MILLISECONDS = 2;
/** Another thread takes note of Ctrl-C, and on a busy machine it may be late. The next try would block for good. */
const PAUSES_AFTER_SIGNAL = 100;
const CHUNK_SIZE = 1 << 16;

/** Another program may have left a shared descriptor non-blocking, and a signal can cut any call short. */
function retrying(transfer: () => number, checkInterrupt: () => void): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (!isSystemError(error, "EAGAIN", "EINTR")) throw error;
      for (let pauses = isSystemError(error, "EINTR") ? PAUSES_AFTER_SIGNAL : 1; pauses > 0; pauses--) {
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
        checkInterrupt();
      }
    }
  }
}

export function writeAll(descriptor: number, bytes: Uint8Array, checkInterrupt: () => void): void {
  for (let done = 0; done < bytes.length; ) {
    done += retrying(() => writeOnce(descriptor, bytes, done), checkInterrupt);
  }
}

/** Up to `limit` bytes, and none at the end of the input. */
export function readSome(descriptor: number, checkInterrupt: () => void, limit = CHUNK_SIZE): Buffer {
  const buffer = Buffer.allocUnsafe(limit);
  return buffer.subarray(
    0,
    retrying(() => readOnce(descriptor, buffer), checkInterrupt),
  );
}
