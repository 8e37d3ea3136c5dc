// A changeset as numbered changes, which the page shows and a split shares out among its pieces.
import {
  type Changeset,
  type FileVersion,
  type LineBlock,
  matchingLines,
  type NewFile,
  type Repository,
} from "amalgam-hg";
import { baseOf } from "../plan/changesets.ts";

const LARGEST_TEXT = 16 << 20;

export interface Edit extends LineBlock {
  readonly change: number;
}

export interface FileChange {
  readonly path: string;
  /** The version that the edits start from: for a copy or a rename, its source's. */
  readonly old: FileVersion | undefined;
  readonly now: FileVersion | undefined;
  readonly isRename: boolean;
  /** The number of whatever happens to the file apart from its edits. The edits that cannot do without it share it. */
  readonly whole: number | undefined;
  /** Undefined if it is not compared by lines. */
  readonly lines: { readonly old: readonly Buffer[]; readonly now: readonly Buffer[] } | undefined;
  readonly isBinary: boolean;
  readonly edits: readonly Edit[];
}

function contentsOf(file: FileVersion | undefined): Buffer {
  const contents = file?.read() ?? new Uint8Array();
  return Buffer.from(contents.buffer, contents.byteOffset, contents.length);
}

function splitLines(contents: Buffer): Buffer[] {
  const lines: Buffer[] = [];
  for (let start = 0; start < contents.length; ) {
    const end = contents.indexOf(0x0a, start) + 1 || contents.length;
    lines.push(contents.subarray(start, end));
    start = end;
  }
  return lines;
}

function differingLines(left: Buffer, right: Buffer): LineBlock[] {
  let [leftStart, rightStart] = [0, 0];
  return matchingLines(left, right).flatMap((same) => {
    const block = { leftStart, leftEnd: same.leftStart, rightStart, rightEnd: same.rightStart };
    [leftStart, rightStart] = [same.leftEnd, same.rightEnd];
    return block.leftStart < block.leftEnd || block.rightStart < block.rightEnd ? block : [];
  });
}

function compare(
  { path, old, now, isRename }: Pick<FileChange, "path" | "old" | "now" | "isRename">,
  nextNumber: () => number,
): FileChange {
  const [left, right] = [contentsOf(old), contentsOf(now)];
  const isBinary = left.includes(0) || right.includes(0);
  const hasLines = !isBinary && Math.max(left.length, right.length) <= LARGEST_TEXT;
  const blocks = hasLines ? differingLines(left, right) : [];
  const isDivisible =
    hasLines && old && now && (isRename || old.path === path) && old.flag !== "l" && now.flag !== "l";
  const onlyEdits = isDivisible && !isRename && old.flag === now.flag && blocks.length > 0;
  const whole = onlyEdits ? undefined : nextNumber();
  const edits = blocks.map((block) => ({
    ...block,
    change: isDivisible || whole === undefined ? nextNumber() : whole,
  }));
  const lines = hasLines ? { old: splitLines(left), now: splitLines(right) } : undefined;
  return { path, old, now, isRename, whole, lines, isBinary, edits };
}

/** Numbered from 0, in the order of the paths. The source of a rename is not listed as removed. */
export function changesOf(repo: Repository, changeset: Changeset): { files: FileChange[]; count: number } {
  const base = baseOf(repo, changeset);
  const { modified, added, removed } = changeset.changesSince(base);
  const gone = new Set(removed);
  const present = [...modified, ...added].sort().map((path) => {
    const now = changeset.file(path);
    const source = now?.copySource === undefined || base.file(path) ? undefined : base.file(now.copySource);
    return {
      path,
      now,
      old: source ?? base.file(path),
      isRename: source !== undefined && gone.delete(source.path),
    };
  });
  const absent = [...gone].map((path) => ({ path, old: base.file(path), now: undefined, isRename: false }));
  let count = 0;
  const files = [...present, ...absent]
    .sort((left, right) => (left.path < right.path ? -1 : 1))
    .map((file) => compare(file, () => count++));
  return { files, count };
}

function withEdits({ lines, edits, now }: FileChange, made: ReadonlySet<number>): Uint8Array {
  if (!lines) return contentsOf(now);
  const runs: (readonly Buffer[])[] = [];
  let copied = 0;
  for (const { leftStart, leftEnd, rightStart, rightEnd } of edits.filter(({ change }) => made.has(change))) {
    runs.push(lines.old.slice(copied, leftStart), lines.now.slice(rightStart, rightEnd));
    copied = leftEnd;
  }
  return Buffer.concat([...runs, lines.old.slice(copied)].flat());
}

/**
 * What a piece writes for one file.
 * @param part The piece's own changes.
 * @param made Those, and the ones of the pieces before it.
 */
export function filesOfPiece(
  file: FileChange,
  part: ReadonlySet<number>,
  made: ReadonlySet<number>,
): [path: string, file: NewFile | null][] {
  const { path, old, now, whole, edits, isRename } = file;
  const takesWhole = whole !== undefined && part.has(whole);
  if (!takesWhole && !edits.some(({ change }) => part.has(change))) return [];
  if (!now) return [[path, null]];
  // Edits that come before a rename or a new mode are made to the file as it was.
  const { path: name, flag } = old && whole !== undefined && !made.has(whole) ? old : now;
  const copySource = takesWhole || whole === undefined ? now.copySource : undefined;
  const written: [string, NewFile] = [name, { contents: withEdits(file, made), flag, copySource }];
  return takesWhole && isRename && old ? [written, [old.path, null]] : [written];
}
