import { HgError } from "@amalgam/base/errors";
import type { BlockingPipe } from "@amalgam/base/platform/process-pipes";
import { Interrupted, OutputClosed } from "@amalgam/base/stops";
import type { Environment } from "@amalgam/base/ui";
import type { Streams, Terminal } from "@amalgam/terminal/streams";
import type { Call, PipedOffer, Reply } from "./piped-pool.ts";

const POLL_MILLISECONDS = 50;
const PIECE_SIZE = 1 << 16;

/** The streams of a client on Windows. Each call is made there, on its `ProcessStreams`. */
export class PipedStreams implements Streams {
  readonly terminal: Terminal;
  private lastCheck = Date.now();

  /** @param vanished Ends this process, as whatever killed the client would have ended a command on its own. */
  constructor(
    private readonly pipe: BlockingPipe,
    { terminal }: PipedOffer,
    private readonly vanished: () => never,
  ) {
    this.terminal = {
      ...terminal,
      columns: () => this.call("columns"),
      readSecret: () => this.call("readSecret"),
    };
  }

  out(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; at += PIECE_SIZE)
      this.call("out", bytes.subarray(at, at + PIECE_SIZE));
  }

  err(bytes: Uint8Array): void {
    this.call("err", bytes);
  }

  read(): Uint8Array {
    return this.call("read");
  }

  readSome(): Uint8Array {
    return this.call("readSome");
  }

  readLine(): Uint8Array {
    return this.call("readLine");
  }

  runShell(command: string, env: Environment, cwd: string): number {
    return this.call("runShell", command, env, cwd);
  }

  startPager(command: string, env: Environment, cwd: string): boolean {
    return this.call("startPager", command, env, cwd);
  }

  checkInterrupt(): void {
    if (Date.now() - this.lastCheck < POLL_MILLISECONDS) return;
    this.lastCheck = Date.now();
    this.call("check");
  }

  holdInterrupts({ firmly = false } = {}): () => void {
    const hold = this.call("hold", firmly);
    return () => this.call("release", hold);
  }

  private call<Value>(...call: Call): Value {
    let reply: Reply;
    try {
      this.pipe.send(call);
      reply = this.pipe.receive() as Reply;
    } catch {
      return this.vanished();
    }
    const { value, failure } = reply;
    if (!failure) return value as Value;
    if (failure.kind === "other") throw new HgError("abort", failure.message);
    throw failure.kind === "closed" ? new OutputClosed() : new Interrupted();
  }
}
