import { toBytes } from "@amalgam/base/bytes";
import type { TerminalWait } from "@amalgam/base/ui";
import type { Streams } from "./streams.ts";
import { TypedTexts } from "./typed-texts.ts";

/** How much output is gathered before it is written. */
const BATCH_SIZE = 1 << 14;
/** More than this is not joined to anything: a string could grow too long, and bytes would be copied. */
const LARGE_WRITE = 1 << 24;

/** Text and bytes in order. Text is joined first and encoded once, which is much cheaper than by piece. */
class Pending {
  private chunks: Uint8Array[] = [];
  private text = "";
  size = 0;

  add(data: string | Uint8Array): void {
    this.size += data.length;
    if (typeof data !== "string") this.encodeText().push(data);
    else if (this.text.length + data.length < LARGE_WRITE) this.text += data;
    else this.encodeText().push(toBytes(data));
  }

  take(): Buffer {
    const chunks = this.encodeText();
    this.chunks = [];
    this.size = 0;
    return chunks.length === 1 ? toBytes(chunks[0]) : Buffer.concat(chunks);
  }

  private encodeText(): Uint8Array[] {
    if (this.text !== "") this.chunks.push(toBytes(this.text));
    this.text = "";
    return this.chunks;
  }
}

/** The streams of one command, with buffering. Every `Ui` of the command writes through the same one. */
export class Output {
  private readonly pending = new Pending();
  private captured: Pending | undefined;
  private capturesErrors = false;
  private failure: unknown;
  readonly typedTexts = new TypedTexts();
  /** Whether a pager has been started. */
  paged = false;
  /** Removes what is drawn only for the moment, such as a progress bar. */
  eraseTransient: (() => void) | undefined;
  onWait: ((wait: TerminalWait | undefined) => void) | undefined;

  constructor(public streams: Streams) {}

  get capturing(): boolean {
    return this.captured !== undefined;
  }

  write(data: string | Uint8Array): void {
    if (this.captured) {
      this.captured.add(data);
      return;
    }
    if (data.length >= LARGE_WRITE) this.flush();
    this.pending.add(data);
    // Someone at a terminal should see each line when it happens.
    const watched = this.streams.terminal?.output && !this.paged;
    if (this.pending.size < BATCH_SIZE && !(watched && endsLine(data))) return;
    this.flush();
    this.streams.checkInterrupt?.();
  }

  /**
   * Writes to the error stream, after all earlier output. A rollback reports through this and must not be cut
   * short, so a failure to write that output waits for the next flush.
   */
  writeError(data: string | Uint8Array): void {
    if (this.captured && this.capturesErrors) {
      this.captured.add(data);
      return;
    }
    try {
      this.flush();
    } catch (error) {
      this.failure = error;
    }
    this.eraseTransient?.();
    this.streams.err(toBytes(data));
  }

  flush(): void {
    const { failure } = this;
    this.failure = undefined;
    if (failure) throw failure;
    if (this.pending.size === 0) return;
    this.eraseTransient?.();
    this.streams.out(this.pending.take());
  }

  /** If the action gives a promise, so does this. */
  capture(action: () => unknown, { errors = this.capturesErrors } = {}): Buffer {
    const [outer, outerErrors] = [this.captured, this.capturesErrors];
    const captured = new Pending();
    const end = () => {
      [this.captured, this.capturesErrors] = [outer, outerErrors];
    };
    [this.captured, this.capturesErrors] = [captured, errors];
    let result: unknown;
    try {
      result = action();
    } finally {
      if (!(result instanceof Promise)) end();
    }
    const later: unknown = result instanceof Promise && result.finally(end).then(() => captured.take());
    return (later as Buffer | false) || captured.take();
  }

  /** For code that would swallow a failure, as `console` does. That waits for the next flush. */
  writeAtOnce(data: Uint8Array): void {
    try {
      this.write(data);
      this.flush();
    } catch (error) {
      this.failure = error;
    }
  }

  redirect<Result>(streams: Streams, action: () => Result): Result {
    const original = this.streams;
    this.flush();
    this.streams = streams;
    try {
      return action();
    } finally {
      try {
        this.flush();
      } finally {
        this.streams = original;
      }
    }
  }
}

function endsLine(data: string | Uint8Array): boolean {
  return typeof data === "string" ? data.endsWith("\n") : data.at(-1) === 0x0a;
}
