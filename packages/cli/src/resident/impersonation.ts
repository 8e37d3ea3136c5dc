// Node, and extensions that go round the API, look at the process. For one command it takes after the client.
import type { Writable } from "node:stream";
import { hasEscapedBytes, toBytes } from "@amalgam/base/bytes";
import { setUmask } from "@amalgam/base/platform/machine";
import { openTerminalDevice } from "@amalgam/base/platform/raw-terminal";
import { isSystemError } from "@amalgam/base/system-errors";
import type { Environment } from "@amalgam/base/ui";
import type { ClientStreams } from "./client-streams.ts";
import type { Offer } from "./offer.ts";

export class Impersonation {
  private env: Environment = { ...process.env };
  private streams: ClientStreams | undefined;
  private device: ReturnType<typeof openTerminalDevice> | null = null;

  /** Call before anything has used the process's streams: `console` keeps those that it finds. */
  constructor() {
    const [stdout, stderr] = [this.writable("out"), this.writable("err")];
    Object.defineProperties(stdout, {
      isTTY: { get: () => this.streams?.terminal.output },
      columns: { get: () => this.terminal()?.size()[0] },
      rows: { get: () => this.terminal()?.size()[1] },
    });
    process.on("SIGWINCH", () => stdout.emit("resize"));
    Object.defineProperties(process, {
      stdin: { get: () => this.terminal()?.input ?? this.readable() },
      stdout: { value: stdout },
      stderr: { value: stderr },
    });
  }

  /** Gives false if the folder cannot be entered. */
  begin({ cwd, umask }: Offer, env: Environment): boolean {
    try {
      process.chdir(hasEscapedBytes(cwd) ? "/" : cwd);
    } catch (error) {
      if (isSystemError(error)) return false;
      throw error;
    }
    setUmask(umask);
    // Setting `TZ` makes Node forget what it knows of time zones, so only changes are made.
    for (const name of Object.keys(this.env)) if (env[name] === undefined) delete process.env[name];
    for (const [name, value] of Object.entries(env)) if (value !== this.env[name]) process.env[name] = value;
    this.env = env;
    return true;
  }

  connect(streams: ClientStreams): void {
    this.streams = streams;
  }

  /** @param mayHaveChanged Whether code ran that could have set variables. */
  end(mayHaveChanged: boolean): void {
    this.device?.close();
    this.device = null;
    this.streams = undefined;
    if (mayHaveChanged) this.env = { ...process.env };
    // A folder that a process stands in cannot be unmounted.
    process.chdir("/");
  }

  /** A full-screen view needs each key as it is pressed, which the shell cannot pass on. */
  private terminal(): ReturnType<typeof openTerminalDevice> {
    if (this.device === null && this.streams?.terminal.input) {
      this.device = openTerminalDevice(this.streams.inputDevice());
      this.streams.order("watch_size");
    }
    return this.device ?? undefined;
  }

  private writable(stream: "out" | "err"): Writable {
    const { Writable }: typeof import("node:stream") = require("node:stream");
    return new Writable({
      write: (chunk: Buffer, _encoding, done) => {
        try {
          this.streams?.[stream](chunk);
        } catch {
          // A stream that has failed once would stay broken for every later command.
        }
        done();
      },
    });
  }

  private readable(): NodeJS.ReadableStream {
    const { Readable }: typeof import("node:stream") = require("node:stream");
    const next = () => toBytes(this.streams?.readSome() ?? "");
    return new Readable({
      read() {
        const chunk = next();
        this.push(chunk.length > 0 ? chunk : null);
      },
    });
  }
}
