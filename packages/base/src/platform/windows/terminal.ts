// A console takes characters, not bytes. Node's stream for it writes them at once, and shows colours where the
// console itself does not know ANSI's sequences.
import { readSync } from "node:fs";
import { toBytes, toText } from "../../bytes.ts";
import { Interrupted } from "../../stops.ts";
import { fromConsoleText, toCharacters } from "./text.ts";

const [CTRL_C, BACKSPACE, RETURN] = [0x03, 0x08, 0x0d];

/** @param isUtf8 Whether the user has asked for UTF-8 in place of the code page. */
export function consoleWriter(descriptor: number, isUtf8: boolean): (bytes: Uint8Array) => void {
  const { WriteStream }: typeof import("node:tty") = require("node:tty");
  const stream = new WriteStream(descriptor).on("error", () => {});
  return (bytes) => {
    const text = toText(bytes);
    stream.write(isUtf8 && text.isWellFormed() ? text : toCharacters(text));
  };
}

export function fromConsoleLine(line: Uint8Array): Buffer {
  return toBytes(fromConsoleText(toText(line)));
}

/** A console that does not echo does not edit lines either. */
export function readConsoleSecret(input: NodeJS.ReadStream): Buffer {
  const [typed, key]: [number[], Buffer] = [[], Buffer.alloc(1)];
  input.setRawMode(true);
  try {
    while (readSync(0, key) > 0 && key[0] !== RETURN) {
      if (key[0] === CTRL_C) throw new Interrupted();
      if (key[0] === BACKSPACE) typed.pop();
      else typed.push(key[0]);
    }
  } finally {
    input.setRawMode(false);
  }
  return fromConsoleLine(Buffer.from([...typed, 0x0a]));
}
