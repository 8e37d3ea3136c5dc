// A terminal that hands over each key as it is pressed.
import { on } from "node:events";
import { closeSync, constants, openSync } from "node:fs";
import { emitKeypressEvents, type Key } from "node:readline";
import { isSystemError } from "../system-errors.ts";

const NAMED_KEYS = ["up", "down", "left", "right", "pageup", "pagedown"];

function keyName({ name = "", ctrl, sequence = "" }: Key): string {
  if (ctrl && name === "c") return "interrupt";
  return NAMED_KEYS.includes(name) ? name : sequence;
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

/** Another process's terminal, by its name. Undefined if we may not open it. */
export function openTerminalDevice(path: string) {
  const { ReadStream, WriteStream }: typeof import("node:tty") = require("node:tty");
  const open = () => openSync(path, constants.O_RDWR | constants.O_NOCTTY);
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
