import { EMPTY_BYTES, toText } from "@amalgam/base/bytes";
import type { Streams } from "./streams.ts";

/** Streams whose input is given in advance, and whose output is kept. */
export class MemoryStreams implements Streams {
  private readonly written: { stream: "out" | "err"; bytes: Uint8Array }[] = [];

  constructor(private input: Buffer = EMPTY_BYTES) {}

  out(bytes: Uint8Array): void {
    this.written.push({ stream: "out", bytes });
  }

  err(bytes: Uint8Array): void {
    this.written.push({ stream: "err", bytes });
  }

  read(): Uint8Array {
    return this.take(this.input.length);
  }

  readLine(): Uint8Array {
    return this.take(this.input.indexOf("\n") + 1 || this.input.length);
  }

  /** What was written to one stream, or to both in the order in which it came. */
  text(only?: "out" | "err"): string {
    return toText(
      Buffer.concat(
        this.written.filter(({ stream }) => stream === (only ?? stream)).map(({ bytes }) => bytes),
      ),
    );
  }

  private take(length: number): Buffer {
    const taken = this.input.subarray(0, length);
    this.input = this.input.subarray(length);
    return taken;
  }
}
