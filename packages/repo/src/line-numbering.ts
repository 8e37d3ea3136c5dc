// File versions as lists of numbers, one for each distinct line. A version that is stored as a delta from one
// that is already numbered costs only its changed lines, since its text is never built.
import { WORKING_REV } from "@amalgam/base/node-id";
import { decodeDelta } from "@amalgam/text/delta";
import { splitKeepingEnds } from "@amalgam/text/lines";
import { ignoresSpaceInLines, type WhitespaceOptions, withoutIgnoredSpace } from "@amalgam/text/whitespace";
import type { FileRevision } from "./file-history.ts";

export interface NumberedFile {
  readonly file: FileRevision;
  readonly lines: readonly number[];
  /** The length of the contents. */
  readonly size: number;
}

const METADATA_MARK = "\x01\n";

export class LineNumbering {
  private readonly numbers = new Map<string, number>();
  private readonly lengths: number[] = [];
  /** The lines that have no line end. */
  private readonly openLines = new Set<number>();
  /** For each line, the first one that differs from it only in ignored white space. */
  private readonly equivalents: number[] = [];
  private readonly byComparedForm: Map<string, number> | undefined;

  constructor(private readonly options: WhitespaceOptions) {
    this.byComparedForm = ignoresSpaceInLines(options) ? new Map() : undefined;
  }

  get count(): number {
    return this.lengths.length;
  }

  /** The numbers to compare, which are equal for lines that count as equal. */
  comparable({ lines }: NumberedFile): readonly number[] {
    return this.byComparedForm ? lines.map((line) => this.equivalents[line]) : lines;
  }

  /** From the contents, which reading checks against their hash. */
  read(file: FileRevision): NumberedFile {
    const contents = file.contents();
    return { file, lines: this.numbersOf(contents), size: contents.length };
  }

  /** Undefined unless the file is stored as changes to whole lines of `base`. */
  derive(file: FileRevision, base: NumberedFile): NumberedFile | undefined {
    const { path, fileRev } = file;
    if (path !== base.file.path || fileRev === WORKING_REV) return undefined;
    const filelog = file.repo.store.filelog(path);
    const baseRev = base.file.fileRev;
    // Deltas are between stored texts, which are longer than the contents where they hold metadata.
    const isPlain =
      filelog.flags(fileRev) === 0 &&
      filelog.flags(baseRev) === 0 &&
      filelog.rawLength(baseRev) === base.size;
    if (filelog.deltaBase(fileRev) !== baseRev || !isPlain) return undefined;
    const lines = this.applyDelta(base, filelog.storedDelta(fileRev));
    if (!lines || (lines.length > 0 && lines[0] === this.numbers.get(METADATA_MARK))) return undefined;
    return { file, lines, size: filelog.rawLength(fileRev) };
  }

  private applyDelta({ lines: old, size }: NumberedFile, delta: Buffer): number[] | undefined {
    const { lengths } = this;
    const hunks = decodeDelta(delta);
    const pieces: (readonly number[])[] = [];
    let line = 0;
    let offset = 0;
    for (const { start, end, bytes } of hunks) {
      const keptFrom = line;
      for (; offset < start && line < old.length; line++) offset += lengths[old[line]];
      // A last line may lack its end, and so run on into whatever follows it.
      const joinsLines = start === size && this.openLines.has(old[line - 1]);
      const leavesLineOpen =
        bytes.length > 0 && bytes[bytes.length - 1] !== 0x0a && (end < size || hunks.at(-1)?.bytes !== bytes);
      if (offset !== start || joinsLines || leavesLineOpen) return undefined;
      pieces.push(old.slice(keptFrom, line), this.numbersOf(bytes));
      for (; offset < end && line < old.length; line++) offset += lengths[old[line]];
      if (offset !== end) return undefined;
    }
    pieces.push(old.slice(line));
    return pieces.length < 1000 ? pieces[0].concat(...pieces.slice(1)) : pieces.flat();
  }

  private numbersOf(bytes: Buffer): number[] {
    return splitKeepingEnds(bytes.toString("latin1")).map((line) => this.numbers.get(line) ?? this.add(line));
  }

  private add(line: string): number {
    const number = this.lengths.push(line.length) - 1;
    this.numbers.set(line, number);
    if (!line.endsWith("\n")) this.openLines.add(number);
    if (this.byComparedForm) {
      const form = withoutIgnoredSpace(Buffer.from(line, "latin1"), this.options).toString("latin1");
      if (!this.byComparedForm.has(form)) this.byComparedForm.set(form, number);
      this.equivalents.push(this.byComparedForm.get(form) ?? number);
    }
    return number;
  }
}
