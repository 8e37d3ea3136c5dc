// The client's two output streams. A shell cannot hand over a descriptor, so it passes everything on: a short
// text with `printf`, which starts no program, and the rest through `cat`.
import { toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { closeFile } from "@amalgam/base/platform/descriptors";
import { openPipe } from "@amalgam/base/platform/named-pipes";
import { OutputClosed } from "@amalgam/base/stops";
import { isSystemError } from "@amalgam/base/system-errors";
import { writeAll } from "@amalgam/terminal/descriptors";
import type { Client } from "./client.ts";
import { quote } from "./line.ts";

/** The shell reads its orders byte by byte, and this many take as long as starting `cat`. */
const LONGEST_PRINTED = 2000;
const KILLED_BY_SIGNAL = 128;
const ERROR = 2;

export class ClientOutput {
  private copying: { readonly stream: number; readonly descriptor: number } | undefined;
  private printed = 0;
  /** Why output that seemed to be written was not. */
  private failure: Error | undefined;

  constructor(private readonly client: Client) {}

  /** Only a failure of the standard output is thrown, since a lost message is no reason to stop. */
  write(stream: 1 | 2, bytes: Uint8Array, checkInterrupt: () => void): void {
    if (this.copying?.stream !== stream) this.settle();
    if (stream !== ERROR) this.throwFailure();
    if (bytes.length === 0 || (!this.copying && this.print(stream, bytes))) return;
    try {
      writeAll(this.copyTo(stream), bytes, checkInterrupt);
    } catch (error) {
      if (!isSystemError(error, "EPIPE")) throw error;
      this.settle();
      if (stream !== ERROR) throw this.takeFailure() ?? new OutputClosed();
    }
  }

  /** Returns when all has been written, and the client is free for other orders. */
  settle(): void {
    if (!this.copying) return;
    const { stream, descriptor } = this.copying;
    this.copying = undefined;
    this.printed = 0;
    closeFile(descriptor);
    const { status, text } = this.client.awaitJob("writer");
    if (status === 0 || stream === ERROR) return;
    const reason = text.trim().split(": ").at(-1);
    const isClosed = status > KILLED_BY_SIGNAL || !reason || /^(Broken pipe|Connection reset)/.test(reason);
    this.failure = isClosed ? new OutputClosed() : new HgError("abort", reason);
  }

  takeFailure(): Error | undefined {
    const { failure } = this;
    this.failure = undefined;
    return failure;
  }

  private throwFailure(): void {
    const failure = this.takeFailure();
    if (failure) throw failure;
  }

  /** Gives false for what is left to `cat`, which also tells why a write fails. */
  private print(stream: number, bytes: Uint8Array): boolean {
    if (this.printed + bytes.length > LONGEST_PRINTED || bytes.includes(0)) return false;
    this.printed += bytes.length;
    const { status, woken } = this.client.order("print", stream, quote(toText(bytes)));
    if (status === 0 || stream === ERROR || woken === "signal") return true;
    if (woken === "pipe") throw new OutputClosed();
    return false;
  }

  private copyTo(stream: number): number {
    if (!this.copying) {
      this.copying = { stream, descriptor: openPipe(this.client.line.pathOf("output"), "write") };
      this.client.order("copy_out", stream);
    }
    return this.copying.descriptor;
  }
}
