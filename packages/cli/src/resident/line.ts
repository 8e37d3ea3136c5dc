// A line carries one client at a time. It is a folder with these files:
//   claim           exists unless the line is free; a client takes the line by making it
//   orders          a named pipe of shell commands for the client, one on each line
//   replies         a named pipe of the offer, and then of two fields for each order: a text, and `STATUS WOKEN SIGNAL`
//   input, output   named pipes for the client's `cat`
import { toBytes, toText } from "@amalgam/base/bytes";
import { removeFile, statIfExists } from "@amalgam/base/platform/files";
import { openPipe } from "@amalgam/base/platform/named-pipes";
import { join } from "@amalgam/base/platform/paths";
import { isSystemError } from "@amalgam/base/system-errors";
import { readSome, writeAll } from "@amalgam/terminal/descriptors";

export const PIPE_NAMES = ["orders", "replies", "input", "output"] as const;
const READ_SIZE = 4000;

/** One word for the client's shell, with no line end in it. */
export function quote(text: string): string {
  return `'${text.replaceAll("'", "'\\''").replaceAll("\n", () => `'"$_hgc_n"'`)}'`;
}

export class Line {
  private readonly orders: number;
  private readonly replies: number;
  private unread: Buffer = Buffer.alloc(0);

  /** @param firstFolder Where it is until clients can find it. */
  constructor(
    readonly folder: string,
    firstFolder: string,
  ) {
    this.orders = openPipe(join(firstFolder, "orders"), "write");
    this.replies = openPipe(join(firstFolder, "replies"), "read");
  }

  pathOf(name: string): string {
    return join(this.folder, name);
  }

  get isClaimed(): boolean {
    return statIfExists(this.pathOf("claim")) !== undefined;
  }

  free(): void {
    removeFile(this.pathOf("claim"));
  }

  /** Gives false if the client has gone. */
  send(order: string): boolean {
    try {
      // Some shells take a line end into a character whose bytes were cut short.
      writeAll(this.orders, toBytes(`${order}   \n`), () => {});
      return true;
    } catch (error) {
      if (isSystemError(error, "EPIPE")) return false;
      throw error;
    }
  }

  /** Undefined once the client has gone. */
  readonly nextField = (): string | undefined => {
    const pieces: Buffer[] = [];
    for (;;) {
      const end = this.unread.indexOf(0);
      pieces.push(end < 0 ? this.unread : this.unread.subarray(0, end));
      this.unread = end < 0 ? readSome(this.replies, () => {}, READ_SIZE) : this.unread.subarray(end + 1);
      if (end >= 0) return toText(Buffer.concat(pieces));
      if (this.unread.length === 0) return undefined;
    }
  };

  /** Returns when the client has closed its end, after which it sends no signal. */
  awaitHangUp(): void {
    while (this.nextField() !== undefined);
  }
}
