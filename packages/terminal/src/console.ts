// Code from outside the program prints with `console` and `process.stdout`. Node would put that on the process's
// descriptor, which may carry a protocol or belong to a server, and would drop at the exit what a slow reader has
// not taken. So it goes where the running command's own output goes, and at once.
import { isTerminal } from "@amalgam/base/platform/descriptors";
import { writeAll } from "./descriptors.ts";
import type { Output } from "./output.ts";

/** The process keeps the commands that are running, innermost last, since a library may hold on to a stream. */
const RUNNING = Symbol.for("amalgam-hg.console");
const DESCRIPTORS = { stdout: 1, stderr: 2 };
/** Enough to reach the outside code from deep inside ours. */
const STACK_DEPTH = 50;

function standIn(
  name: keyof typeof DESCRIPTORS,
  original: PropertyDescriptor | undefined,
  running: Output[],
) {
  const { Writable }: typeof import("node:stream") = require("node:stream");
  const stream = new Writable({
    // Nothing is ever queued, so no writer should wait for room.
    highWaterMark: Number.MAX_SAFE_INTEGER,
    write(bytes: Buffer, _encoding, done) {
      const output = running.at(-1);
      if (!output) writeAll(DESCRIPTORS.stderr, bytes, () => {});
      else if (name === "stdout") output.writeAtOnce(bytes);
      else output.writeError(bytes);
      done();
    },
  });
  // A resident worker has put a stream there that stands for its client's terminal.
  const terminal = original?.value ?? (isTerminal(DESCRIPTORS[name]) && original?.get?.call(process));
  if (terminal) return Object.assign(terminal, { write: stream.write.bind(stream) });
  // The descriptor is for handing the stream to a child, where the command's own children share ours.
  const fd = () => (running.at(-1)?.streams.runShell ? DESCRIPTORS[name] : DESCRIPTORS.stderr);
  return Object.defineProperty(stream, "fd", { get: fd });
}

function install(): Output[] {
  const running: Output[] = [];
  for (const name of ["stdout", "stderr"] as const) {
    const original = Object.getOwnPropertyDescriptor(process, name);
    let stream: NodeJS.WritableStream | undefined;
    const get = () => {
      stream ??= standIn(name, original, running);
      return stream;
    };
    Object.defineProperty(process, name, { configurable: true, enumerable: true, get });
  }
  // A command is running then only if outside code has ended the process.
  process.prependListener("exit", () => running.at(-1)?.writeAtOnce(new Uint8Array()));
  Error.stackTraceLimit = Math.max(Error.stackTraceLimit, STACK_DEPTH);
  Reflect.set(process, RUNNING, running);
  return running;
}

/** Diverts them until the function that it gives is called. */
export function divertConsole(output: Output): () => void {
  const running: Output[] = Reflect.get(process, RUNNING) ?? install();
  running.push(output);
  return () => void running.splice(running.indexOf(output), 1);
}
