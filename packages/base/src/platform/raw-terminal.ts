// A terminal that hands over each key as it is pressed.
import { on } from "node:events";
import { emitKeypressEvents, type Key } from "node:readline";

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
