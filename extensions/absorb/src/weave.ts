// Every line that a file had in a series of versions, in one order, with the versions that have it.
import { type LineBlock, matchingLines, toBytes } from "amalgam-hg";

export interface WovenLine {
  readonly text: string;
  /** The first version that has it. Version 0 is the one that cannot be changed. */
  readonly added: number;
  /** The first later version that lacks it. */
  removed: number;
}

/** Replaces the newest version's lines from `start` up to `end`, as far back as `version`. */
export interface Edit {
  readonly version: number;
  readonly start: number;
  readonly end: number;
  readonly lines: readonly string[];
}

const NEVER = Number.POSITIVE_INFINITY;

export function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** The ranges of lines in which two texts differ. */
export function differences(before: string, after: string): LineBlock[] {
  let leftStart = 0;
  let rightStart = 0;
  return matchingLines(toBytes(before), toBytes(after)).flatMap((same) => {
    const gap = { leftStart, leftEnd: same.leftStart, rightStart, rightEnd: same.rightStart };
    [leftStart, rightStart] = [same.leftEnd, same.rightEnd];
    return gap.leftStart < gap.leftEnd || gap.rightStart < gap.rightEnd ? [gap] : [];
  });
}

export class Weave {
  lines: WovenLine[] = [];
  /** Where in `lines` each line of the newest version is. */
  private positions: number[] = [];

  constructor(versions: readonly string[]) {
    versions.forEach((text, version) => {
      const lines = linesOf(text);
      this.apply(
        differences(versions[version - 1] ?? "", text).map(
          ({ leftStart, leftEnd, rightStart, rightEnd }) => ({
            version,
            start: leftStart,
            end: leftEnd,
            lines: lines.slice(rightStart, rightEnd),
          }),
        ),
      );
    });
  }

  get newestLength(): number {
    return this.positions.length;
  }

  newestLine(index: number): WovenLine {
    return this.lines[this.positions[index]];
  }

  /** Whether no earlier version had other lines among these lines of the newest. */
  isUnbroken(start: number, end: number): boolean {
    return end - start < 2 || this.positions[end - 1] - this.positions[start] === end - 1 - start;
  }

  /** The edits must be in order, and must not overlap. */
  apply(edits: readonly Edit[]): void {
    const pieces: WovenLine[][] = [];
    let copied = 0;
    for (const { version, start, end, lines } of edits) {
      for (let index = start; index < end; index++) this.newestLine(index).removed = version;
      const position = this.positions[start] ?? this.lines.length;
      pieces.push(
        this.lines.slice(copied, position),
        lines.map((text) => ({ text, added: version, removed: NEVER })),
      );
      copied = position;
    }
    this.lines = [...pieces, this.lines.slice(copied)].flat();
    this.positions = this.lines.flatMap((line, position) => (line.removed === NEVER ? position : []));
  }

  textOf(version: number): string {
    return this.lines.map((line) => (isIn(line, version) ? line.text : "")).join("");
  }
}

export function isIn({ added, removed }: WovenLine, version: number): boolean {
  return added <= version && version < removed;
}
