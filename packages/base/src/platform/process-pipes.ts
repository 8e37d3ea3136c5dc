// Windows' named pipes, between two processes of ours. One listens with its event loop, and the other may block.
import type { Server, Socket } from "node:net";
import { closeFile, openFile, readOnce, writeFully } from "./descriptors.ts";
import { IS_WINDOWS } from "./paths.ts";

/** Whether these are the system's named pipes, in place of those in `named-pipes.ts`. */
export const HAS_PROCESS_PIPES = IS_WINDOWS;

const LENGTH_SIZE = 4;

function pathOf(name: string): string {
  return `\\\\.\\pipe\\amalgam-hg-${name}`;
}

export function randomName(): string {
  const { randomBytes }: typeof import("node:crypto") = require("node:crypto");
  return randomBytes(16).toString("hex");
}

/** A message is its length (32 bits, little-endian), and then a value as V8 serialises it. */
function encode(value: unknown): Buffer {
  const { serialize }: typeof import("node:v8") = require("node:v8");
  const [length, body] = [Buffer.alloc(LENGTH_SIZE), serialize(value)];
  length.writeUInt32LE(body.length);
  return Buffer.concat([length, body]);
}

function decode(body: Buffer): unknown {
  const { deserialize }: typeof import("node:v8") = require("node:v8");
  return deserialize(body);
}

export interface PipeConnection<Heard> {
  /** They end when the other process closes the pipe or dies. */
  readonly messages: AsyncGenerator<Heard, void>;
  send(value: unknown): void;
  close(): void;
}

async function* messagesOf<Heard>(socket: Socket): AsyncGenerator<Heard, void> {
  let held = Buffer.alloc(0);
  try {
    for await (const chunk of socket) {
      held = Buffer.concat([held, chunk]);
      while (held.length >= LENGTH_SIZE && held.length >= LENGTH_SIZE + held.readUInt32LE()) {
        const end = LENGTH_SIZE + held.readUInt32LE();
        yield decode(held.subarray(LENGTH_SIZE, end)) as Heard;
        held = held.subarray(end);
      }
    }
  } catch {
    // A pipe that breaks has ended.
  }
}

/** The pipe exists as soon as this returns. By Windows' default, only this user and administrators can write to it. */
export function listenOnPipe<Heard>(
  name: string,
  serve: (connection: PipeConnection<Heard>) => void,
): Server {
  const { createServer }: typeof import("node:net") = require("node:net");
  return createServer((socket) => {
    socket.on("error", () => {});
    serve({
      messages: messagesOf(socket),
      send: (value) => socket.write(encode(value)),
      close: () => socket.destroy(),
    });
  }).listen(pathOf(name));
}

/** The end on which calls block. They throw the system's error once the other process has gone. */
export class BlockingPipe {
  private readonly descriptor: number;

  constructor(name: string) {
    this.descriptor = openFile(pathOf(name), "r+");
  }

  send(value: unknown): void {
    writeFully(this.descriptor, encode(value));
  }

  receive(): unknown {
    return decode(this.read(this.read(LENGTH_SIZE).readUInt32LE()));
  }

  close(): void {
    closeFile(this.descriptor);
  }

  private read(length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    for (let done = 0; done < length; ) {
      const count = readOnce(this.descriptor, bytes.subarray(done));
      if (count === 0) throw Object.assign(new Error("the pipe was closed"), { code: "EPIPE" });
      done += count;
    }
    return bytes;
  }
}
