// Keys for a full-screen view in synchronous code. No event can reach that, so it looks for keys and for a new size.
import { decodeKey, openTerminalDevice } from "@amalgam/base/platform/raw-terminal";
import type { ScreenSize } from "@amalgam/base/screen";
import { Interrupted } from "@amalgam/base/stops";
import { isSystemError } from "@amalgam/base/system-errors";
import type { Keyboard } from "@amalgam/base/ui";
import type { Streams } from "./streams.ts";

type Device = NonNullable<ReturnType<typeof openTerminalDevice>>;

const POLL_MILLISECONDS = 10;
/** How long the bytes of one key may lie apart. */
const SEQUENCE_MILLISECONDS = 100;
const MEASURE_MILLISECONDS = 150;
/** Each measuring holds a little memory until the command yields, so it gets rarer as the user stays away. */
const MEASURE_SHARE_OF_WAIT = 1 / 200;

class PolledKeyboard implements Keyboard {
  size: ScreenSize;
  private readonly pause = new Int32Array(new SharedArrayBuffer(4));

  constructor(
    private readonly device: Device,
    private readonly streams: Streams,
  ) {
    this.size = this.measure();
    device.takeKeys();
  }

  nextKey(): string {
    for (const start = Date.now(); ; ) {
      const first = this.byteWithin(MEASURE_MILLISECONDS + (Date.now() - start) * MEASURE_SHARE_OF_WAIT);
      if (first !== undefined) {
        const key = decodeKey(first, () => this.byteWithin(SEQUENCE_MILLISECONDS));
        if (key === "interrupt") throw new Interrupted();
        return key;
      }
      const { columns, rows } = this.size;
      this.size = this.measure();
      if (this.size.columns !== columns || this.size.rows !== rows) return "resize";
    }
  }

  close(): void {
    this.device.close();
  }

  private measure(): ScreenSize {
    const [columns, rows] = this.device.size();
    return { columns: columns || 80, rows: rows || 24 };
  }

  /** Byte by byte, so that what was typed ahead is left for the next prompt or editor. */
  private byteWithin(milliseconds: number): number | undefined {
    for (const deadline = Date.now() + milliseconds; ; ) {
      try {
        const byte = this.device.readByte();
        if (byte === undefined) throw new Interrupted("killed!");
        return byte;
      } catch (error) {
        if (isSystemError(error, "EIO", "ENXIO")) throw new Interrupted("killed!");
        if (!isSystemError(error, "EAGAIN", "EINTR")) throw error;
      }
      if (Date.now() >= deadline) return undefined;
      Atomics.wait(this.pause, 0, 0, POLL_MILLISECONDS);
      this.streams.checkInterrupt?.();
    }
  }
}

export function openKeyboard(streams: Streams): Keyboard | undefined {
  for (const path of streams.terminal?.devices?.() ?? []) {
    const device = openTerminalDevice(path);
    if (device) return new PolledKeyboard(device, streams);
  }
  return undefined;
}
