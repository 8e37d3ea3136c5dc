// Over ssh nothing marks the end of a streamed answer, so its framing is followed as it arrives.
import { toBytes } from "@amalgam/base/bytes";
import { checkParametersLength } from "@amalgam/store/bundle/container";
import { checkFrameLength, checkHeaderLength, INTERRUPTION } from "@amalgam/store/bundle/parts";
import { ChangegroupEnd, chunkLength } from "@amalgam/store/changegroup/format";
import { unexpectedResponse } from "../wire/encoding.ts";
import type { SocketReader } from "../wire/socket.ts";
import type { Spool } from "../wire/spool.ts";

/** Copies one answer from a connection to a spool. */
export class AnswerCopier {
  constructor(
    private readonly reader: SocketReader,
    private readonly spool: Spool,
  ) {}

  /** A bundle of parts, or a bare changegroup. */
  async bundle(): Promise<void> {
    if ((await this.reader.peek()) !== "H".charCodeAt(0)) return this.changegroup();
    await this.copy(4);
    const parameters = await this.read(checkParametersLength(await this.integer()));
    if (/compression=(?!UN)/i.test(parameters.toString("latin1"))) throw unexpectedResponse(parameters);
    while (await this.part());
  }

  /** A status line, a line with the count of files, and each file after a line with its name and size. */
  async storeFiles(): Promise<void> {
    if ((await this.line()) !== "0\n") return;
    const count = Number.parseInt(await this.line(), 10);
    for (let index = 0; index < count; index++) {
      const header = await this.line();
      const size = /\0(\d+)\n$/.exec(header)?.[1];
      if (size === undefined) throw unexpectedResponse(header);
      await this.copy(Number(size));
    }
  }

  /** A length, seven bits to a byte and lowest first, and that many bytes. */
  async sizedFile(): Promise<void> {
    let length = 0;
    for (let unit = 1, byte = 0x80; byte >= 0x80; unit *= 128) {
      [byte] = await this.read(1);
      length += (byte & 0x7f) * unit;
    }
    await this.copy(length);
  }

  private async changegroup(): Promise<void> {
    for (const end = new ChangegroupEnd("01"); !end.isReached; ) {
      const length = chunkLength(await this.integer());
      await this.copy(length);
      end.see(length);
    }
  }

  /** Gives false when the bundle has no more. */
  private async part(isInterruption = false): Promise<boolean> {
    const headerLength = checkHeaderLength(await this.integer());
    if (headerLength === 0) return false;
    const header = await this.read(headerLength);
    for (let length = await this.integer(); length !== 0; length = await this.integer()) {
      if (checkFrameLength(length) !== INTERRUPTION) await this.copy(length);
      else if (isInterruption) throw unexpectedResponse("nested interruption");
      else if (!(await this.part(true))) return false;
    }
    // A server that fails midway says why in an interruption, and sends nothing of use after it.
    return !(isInterruption && header.includes("error:abort"));
  }

  private copy(length: number): Promise<void> {
    return this.reader.copy(length, (chunk) => this.spool.write(chunk));
  }

  private async read(length: number): Promise<Buffer> {
    const bytes = await this.reader.read(length);
    this.spool.write(bytes);
    return bytes;
  }

  private async integer(): Promise<number> {
    return (await this.read(4)).readInt32BE();
  }

  private async line(): Promise<string> {
    const line = await this.reader.readLine();
    this.spool.write(toBytes(line));
    return line;
  }
}
