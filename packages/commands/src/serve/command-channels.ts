// The command server's framing. A message is a letter for its channel, a 4-byte length and that much data.
// On the channels `I` and `L` it has no data: the length says how much input the client may send back.
import { toBytes } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { int32 } from "@amalgam/base/streams/chunks";
import type { ByteReader } from "@amalgam/base/streams/reader";
import type { Streams } from "@amalgam/terminal/streams";

const INPUT_SIZE = 4096;
const LARGEST_BLOCK = 64 << 20;

/** A CBOR map with the one key `type`. */
function messageMetadata(type: string): Buffer {
  const byteString = (text: string) => Buffer.concat([Buffer.of(0x40 + text.length), Buffer.from(text)]);
  return Buffer.concat([Buffer.of(0xa1), byteString("type"), byteString(type)]);
}

export class Channels {
  constructor(
    private readonly input: ByteReader,
    private readonly write: (bytes: Uint8Array) => void,
  ) {}

  send(channel: "o" | "e" | "r" | "d" | "m", data: Uint8Array | string): void {
    const bytes = toBytes(data);
    if (bytes.length > 0) this.write(Buffer.concat([Buffer.from(channel), int32(bytes.length), bytes]));
  }

  /** The name of the client's next request. Empty when it has no more. */
  readRequest(): string {
    return this.input.atEnd ? "" : this.input.readLine();
  }

  readBlock(): Buffer {
    const length = this.input.read(4).readUInt32BE();
    if (length > LARGEST_BLOCK) throw new HgError("abort", `declared size of ${length} bytes is too large`);
    return this.input.read(length);
  }

  /** What one command reads and writes. @param hasMessages Whether the client takes the channel `m`. */
  streams(hasMessages: boolean): Streams {
    const message = (text: Uint8Array, type: string) => {
      const metadata = messageMetadata(type);
      this.send("m", Buffer.concat([int32(metadata.length), metadata, text]));
    };
    return {
      out: (bytes) => this.send("o", bytes),
      err: (bytes) => this.send("e", bytes),
      read: () => this.ask("I"),
      readLine: () => this.ask("L"),
      message: hasMessages ? message : undefined,
    };
  }

  /** Asks until the input ends or, on the channel `L`, a line does. */
  private ask(channel: "I" | "L"): Buffer {
    const pieces: Buffer[] = [];
    for (;;) {
      this.write(Buffer.concat([Buffer.from(channel), int32(INPUT_SIZE)]));
      const piece = this.readBlock();
      pieces.push(piece);
      if (piece.length === 0 || (channel === "L" && piece.at(-1) === 0x0a)) return Buffer.concat(pieces);
    }
  }
}
