// A terminal that hands over each key as it is pressed.
import { EventEmitter, on } from "node:events";
import { closeSync, constants, openSync, readSync } from "node:fs";
import { emitKeypressEvents, type Key } from "node:readline";
import { isSystemError } from "../system-errors.ts";

const NAMED_KEYS = ["up", "down", "left", "right", "pageup", "pagedown"];

function keyName({ name = "", ctrl, sequence = "" }: Key): string {
  if (ctrl && name === "c") return "interrupt";
  return NAMED_KEYS.includes(name) ? name : sequence;
}

const ESCAPE = 0x1b;
const FURTHER_NAMES: Readonly<Record<string, string>> = {
  return: "enter",
  enter: "enter",
  backspace: "backspace",
  home: "home",
  end: "end",
};

/**
 * Names the key that begins with a byte, as `openRawTerminal` does, and also `enter`, `backspace`, `escape`, `home`,
 * `end` and `shift-left`.
 *
 * @param nextByte Gives undefined if none comes soon.
 */
export function decodeKey(first: number, nextByte: () => number | undefined): string {
  const keys: Key[] = [];
  const input = new EventEmitter().on("keypress", (_, key) => keys.push(key));
  emitKeypressEvents(input as NodeJS.ReadableStream);
  // Node would tell a lone escape by a timer.
  const start = first === ESCAPE ? [first, nextByte() ?? ESCAPE] : [first];
  if (start[1] === ESCAPE) return "escape";
  input.emit("data", Buffer.from(start));
  while (keys.length === 0) {
    const byte = nextByte();
    if (byte === undefined) return "";
    input.emit("data", Buffer.of(byte));
  }
  const [key] = keys;
  if (key.shift && key.name === "left") return "shift-left";
  return FURTHER_NAMES[key.name ?? ""] ?? keyName(key);
}

/** Gives undefined unless both streams are a terminal. */
export function openRawTerminal(input: NodeJS.ReadStream, output: NodeJS.WriteStream, onResize: () => void) {
  if (!input.isTTY || !output.isTTY) return undefined;
  emitKeypressEvents(input);
  input.setRawMode(true);
  output.on("resize", onResize);
  return {
    get columns() {
      return output.columns;
    },
    get rows() {
      return output.rows;
    },
    async *keys() {
      for await (const [, key] of on(input, "keypress", { close: ["end"] })) yield keyName(key);
    },
    close() {
      output.off("resize", onResize);
      input.setRawMode(false);
      input.pause();
    },
  };
}

/** A terminal, which may be another process's, by its name. Undefined if we may not open it. */
export function openTerminalDevice(path: string) {
  const { ReadStream, WriteStream }: typeof import("node:tty") = require("node:tty");
  const open = () => openSync(path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
  let descriptor: number;
  try {
    descriptor = open();
  } catch (error) {
    if (isSystemError(error)) return undefined;
    throw error;
  }
  const input = new ReadStream(descriptor);
  return {
    input,
    /** For `readByte`, in place of the stream's events. A terminal that has gone shows in that. */
    takeKeys(): void {
      input.on("error", () => {}).setRawMode(true);
    },
    /** Undefined at the end of the input. Throws EAGAIN if none is waiting. */
    readByte(): number | undefined {
      const byte = Buffer.alloc(1);
      return readSync(descriptor, byte) > 0 ? byte[0] : undefined;
    },
    /** Columns and rows. Node measures only a stream that is new, or the process's own. */
    size(): [number, number] {
      const measured = open();
      const output = new WriteStream(measured);
      output.destroy();
      closeIfOpen(measured);
      return [output.columns, output.rows];
    },
    close(): void {
      if (!input.destroyed && input.isRaw) input.setRawMode(false);
      input.destroy();
      closeIfOpen(descriptor);
    },
  };
}

/** Call just after destroying a terminal's stream, which has usually opened a descriptor of its own. */
function closeIfOpen(descriptor: number): void {
  try {
    closeSync(descriptor);
  } catch (error) {
    if (!isSystemError(error, "EBADF")) throw error;
  }
}
