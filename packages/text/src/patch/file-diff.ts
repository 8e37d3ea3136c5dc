// The diff of one file, in the plain or the git format.

import type { Accelerator } from "@amalgam/accelerator/accelerator";
import { EMPTY_BYTES, isBinary, toBytes, toText } from "@amalgam/base/bytes";
import { collectingGarbage } from "@amalgam/base/large-buffers";
import { NULL_ID, sha1 } from "@amalgam/base/node-id";
import { LONGEST_STRING, requireFewLines, textTooLong } from "@amalgam/base/size-limits";
import { matchingBlocks } from "../line-diff.ts";
import { Lines } from "../lines.ts";
import { formatBinaryPatch } from "./binary.ts";
import { formatHunk, type Hunk } from "./hunk.ts";
import { LargeHunk } from "./large-hunk.ts";
import { type HunkOptions, isLargePair, unifiedHunks } from "./unified.ts";

export interface DiffOptions extends HunkOptions {
  readonly git?: boolean;
  /** Treats binary files as text. */
  readonly text?: boolean;
  readonly noDates?: boolean;
  /** Says that a binary file changed, even in the git format, which could carry it. */
  readonly noBinary?: boolean;
  /** Leaves out `a/` and `b/`. */
  readonly noPrefix?: boolean;
  /** Colours the words that changed. */
  readonly wordDiff?: boolean;
  /** Gives copies and renames a `similarity index` line. */
  readonly showSimilarity?: boolean;
  /** Gives text files an `index` line, with this many digits of each hash. */
  readonly indexLength?: number;
}

export interface FileVersion {
  /** The name to show. */
  readonly path: string;
  readonly contents: Buffer;
  readonly flag: "" | "x" | "l";
}

/** A file before and after. At least one of the two is present. */
export interface FilePair {
  readonly before?: FileVersion;
  readonly after?: FileVersion;
  readonly origin?: "copy" | "rename";
}

/** How the plain format names the two sides. */
export interface DiffLabels {
  readonly revisions: readonly string[];
  readonly beforeDate: string;
  readonly afterDate: string;
}

export interface FileDiff extends FilePair {
  /** The shown name of the file afterwards, or before if it was removed. */
  readonly path: string;
  /** The lines above the hunks, without line ends. */
  readonly header: readonly string[];
  readonly hunks: readonly Hunk[];
  /** What stands in place of hunks when a binary file's contents changed. */
  readonly binary?: () => Iterable<string>;
  /** Whether it should be written by `fileDiffPieces`, since a string may not hold it. */
  readonly isLarge: boolean;
}

const GIT_MODES = { "": "100644", x: "100755", l: "120000" } as const;

const EPOCH = "Thu Jan 01 00:00:00 1970 +0000";

function gitHash(version: FileVersion | undefined): string {
  return version ? sha1(`blob ${version.contents.length}\0`, version.contents) : NULL_ID;
}

/** The share of both texts' bytes that lies in lines which they have in common, from 0 to 1. */
export function similarity(first: Buffer, second: Buffer): number {
  if (first.length + second.length === 0) return 1;
  const lines = new Lines(first);
  let shared = 0;
  for (const block of matchingBlocks(second, lines)) {
    shared += lines.starts[block.rightEnd] - lines.starts[block.rightStart];
  }
  return (2 * shared) / (first.length + second.length);
}

function gitMetadata({ before, after, origin }: FilePair, options: DiffOptions): string[] {
  if (!before) return [`new file mode ${GIT_MODES[after?.flag ?? ""]}`];
  if (!after) return [`deleted file mode ${GIT_MODES[before.flag]}`];
  const lines: string[] = [];
  if (before.flag !== after.flag)
    lines.push(`old mode ${GIT_MODES[before.flag]}`, `new mode ${GIT_MODES[after.flag]}`);
  if (!origin) return lines;
  if (options.showSimilarity) {
    for (const { path, contents } of [before, after]) requireFewLines(path, contents, "compare");
    lines.push(`similarity index ${Math.trunc(similarity(before.contents, after.contents) * 100)}%`);
  }
  return [...lines, `${origin} from ${before.path}`, `${origin} to ${after.path}`];
}

function sideLabel(
  version: FileVersion | undefined,
  prefix: string,
  date: string,
  options: DiffOptions,
): string {
  const name = version ? prefix + version.path : "/dev/null";
  if (!options.git && !options.noDates) return `${name}\t${version ? date : EPOCH}`;
  // Without the tab, readers would take the name to end at its first space.
  return name.includes(" ") ? `${name}\t` : name;
}

/** The diff of a pair, or undefined if the format has nothing to say of it. */
export function diffFile(
  pair: FilePair,
  labels: DiffLabels,
  options: DiffOptions,
  accelerator?: Accelerator,
): FileDiff | undefined {
  const { before, after, origin } = pair;
  const path = (after ?? before)?.path ?? "";
  const oldPath = before?.path ?? path;
  const oldContents = before?.contents ?? EMPTY_BYTES;
  const newContents = after?.contents ?? EMPTY_BYTES;
  const [oldPrefix, newPrefix] = options.noPrefix ? ["", ""] : ["a/", "b/"];
  const header = options.git
    ? [`diff --git ${oldPrefix}${oldPath} ${newPrefix}${path}`, ...gitMetadata(pair, options)]
    : [`diff ${labels.revisions.map((revision) => `-r ${revision} `).join("")}${oldPath}`];

  const isLarge = isLargePair(oldContents, newContents);
  const binaryFile = !options.text && (isBinary(oldContents) || isBinary(newContents));
  const carriesBinary = binaryFile && options.git && !options.noBinary;
  if (options.git && options.indexLength && !carriesBinary) {
    const [oldHash, newHash] = [before, after].map((side) => gitHash(side).slice(0, options.indexLength));
    header.push(`index ${oldHash}..${newHash} ${GIT_MODES[(before ?? after)?.flag ?? ""]}`);
  }
  if (binaryFile && !oldContents.equals(newContents)) {
    if (carriesBinary) header.push(`index ${gitHash(before)}..${gitHash(after)}`);
    const binary = () =>
      carriesBinary ? formatBinaryPatch(newContents) : [`Binary file ${oldPath} has changed\n`];
    return { before, after, origin, path, header, hunks: [], binary, isLarge };
  }
  if (isLarge && oldContents.length > 0 && newContents.length > 0 && !oldContents.equals(newContents)) {
    requireFewLines(oldPath, oldContents, "compare");
    requireFewLines(path, newContents, "compare");
  }
  const hunks = unifiedHunks(oldContents, newContents, options, accelerator);
  if (hunks.length > 0) {
    header.push(
      `--- ${sideLabel(before, oldPrefix, labels.beforeDate, options)}`,
      `+++ ${sideLabel(after, newPrefix, labels.afterDate, options)}`,
    );
  }
  return header.length > 1 ? { before, after, origin, path, header, hunks, isLarge } : undefined;
}

function* largeDiffPieces({ header, hunks, binary }: FileDiff): Iterable<Buffer> {
  yield toBytes(`${header.join("\n")}\n`);
  for (const piece of binary?.() ?? []) yield toBytes(piece);
  for (const hunk of hunks) yield* hunk instanceof LargeHunk ? hunk.pieces() : [toBytes(formatHunk(hunk))];
}

/** The text of a diff of any size, in pieces of whole lines. The header is in one piece. */
export function fileDiffPieces(diff: FileDiff): Iterable<string | Buffer> {
  return diff.isLarge ? collectingGarbage(largeDiffPieces(diff)) : [formatFileDiff(diff)];
}

export function formatFileDiff(diff: FileDiff): string {
  if (diff.isLarge) {
    const pieces: Buffer[] = [];
    let length = 0;
    for (const piece of largeDiffPieces(diff)) {
      length += piece.length;
      if (length > LONGEST_STRING) throw textTooLong(`the diff of ${diff.path}`);
      pieces.push(piece);
    }
    return toText(Buffer.concat(pieces));
  }
  let text = `${diff.header.join("\n")}\n`;
  if (diff.binary) for (const piece of diff.binary()) text += piece;
  for (const hunk of diff.hunks) text += formatHunk(hunk);
  return text;
}
