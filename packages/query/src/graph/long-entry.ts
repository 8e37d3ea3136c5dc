// An entry whose diff is too long for a string. The drawing gets its two ends, where the lanes move, with one line
// standing in for the rest. The margin of that line then serves for all that it stands for.
import { toText } from "@amalgam/base/bytes";
import { linePieces } from "@amalgam/base/size-limits";
import { besideMargin } from "./drawing.ts";

const LINES_AT_EACH_END = 1000;
const PIECE_SIZE = 1 << 20;

export class LongEntry {
  /** What to draw. */
  readonly abridged: string;
  private readonly middle: Buffer;
  private readonly standIn = `\0${Math.random()}\n`;

  constructor(text: Buffer) {
    let [start, end] = [0, text.length];
    for (let line = 0; line < LINES_AT_EACH_END && start < end; line++) {
      start = text.indexOf(0x0a, start) + 1 || end;
      end = Math.max(start, end > 1 ? text.lastIndexOf(0x0a, end - 2) + 1 : 0);
    }
    this.middle = text.subarray(start, end);
    this.abridged = toText(text, 0, start) + (start < end ? this.standIn : "") + toText(text, end);
  }

  /** The whole entry, given the drawing of the abridged one. */
  *restore(drawn: string): Iterable<string> {
    const at = drawn.indexOf(this.standIn);
    if (at < 0) {
      yield drawn;
      return;
    }
    const lineStart = drawn.lastIndexOf("\n", at) + 1;
    yield drawn.slice(0, lineStart);
    for (const piece of linePieces(this.middle, PIECE_SIZE))
      yield besideMargin(drawn.slice(lineStart, at), toText(piece));
    yield drawn.slice(at + this.standIn.length);
  }
}
