import { splitKeepingEnds } from "../lines.ts";

export function withoutLineEnd(line: string): string {
  return line.replace(/\r?\n$/, "");
}

/** Reads text line by line. Lines keep their ends, so only the end of the text reads as "". */
export class LineReader {
  private readonly lines: readonly string[];
  private position = 0;

  constructor(text: string) {
    this.lines = splitKeepingEnds(text);
  }

  peek(ahead = 0): string {
    return this.lines[this.position + ahead] ?? "";
  }

  next(): string {
    return this.lines[this.position++] ?? "";
  }
}
