// Works out which changeset each uncommitted change belongs in.
import { type Changeset, type FileVersion, HgError, type LineBlock, toText } from "amalgam-hg";
import { differences, type Edit, linesOf, Weave } from "./weave.ts";

export interface Version {
  readonly changeset: Changeset;
  /** Undefined where the file did not exist yet. */
  readonly file: FileVersion | undefined;
  readonly text: string;
}

/** One run of changed lines, and the edits to history that it becomes. With none, it stays uncommitted. */
export interface Chunk extends LineBlock {
  readonly edits: readonly Edit[];
}

export interface FileAnalysis {
  readonly path: string;
  /** Oldest first. The first cannot be changed. */
  readonly versions: readonly Version[];
  readonly weave: Weave;
  readonly targetLines: readonly string[];
  readonly chunks: readonly Chunk[];
}

/** Every line of every version is held as a string. */
const LARGEST_TEXT = 256 << 20;

function textOf(path: string, contents: Uint8Array): string {
  // Binary contents are passed over, so all that matters of them is that they are.
  if (contents.includes(0)) return "\0";
  if (contents.length <= LARGEST_TEXT) return toText(contents);
  throw new HgError("abort", `${path} exceeds absorb's limit of 256 MiB`, {
    hint: "leave it out with --exclude",
  });
}

function versionIn(changeset: Changeset, path: string): Version {
  const file = changeset.file(path);
  return { changeset, file, text: file ? textOf(path, file.read()) : "" };
}

function keyOf({ changeset, file }: Version): string {
  return `${changeset.id} ${file?.path}`;
}

/**
 * A file in each changeset of the stack, through renames but not copies, after the version that they start from.
 * @param claimed Versions that are already being changed for another file.
 */
function versionsOf(
  stack: readonly Changeset[],
  base: Changeset,
  newestPath: string,
  claimed: ReadonlySet<string>,
): Version[] {
  const versions: Version[] = [];
  let path = newestPath;
  let isFirst = false;
  for (const changeset of [...stack.toReversed(), base]) {
    const version = versionIn(changeset, path);
    versions.push(version);
    if (isFirst || !version.file || claimed.has(keyOf(version))) break;
    path = version.file.copySource ?? path;
    isFirst = path !== version.file.path && changeset.file(path) !== undefined;
  }
  return versions.reverse();
}

/** The versions that made the lines which a change replaces or, for an insertion, the lines around it. */
function ownersOf(weave: Weave, { leftStart, leftEnd }: LineBlock): number[] {
  const ownerAt = (index: number) =>
    weave.newestLine(Math.min(Math.max(index, 0), weave.newestLength - 1)).added;
  if (leftStart < leftEnd)
    return Array.from({ length: leftEnd - leftStart }, (_, offset) => ownerAt(leftStart + offset));
  return weave.newestLength === 0
    ? []
    : [ownerAt(leftStart - 1), ownerAt(leftStart)].filter((owner) => owner > 0);
}

function editsFor(weave: Weave, block: LineBlock, targetLines: readonly string[]): Edit[] {
  const { leftStart: start, leftEnd: end } = block;
  const lines = targetLines.slice(block.rightStart, block.rightEnd);
  const owners = ownersOf(weave, block);
  if (new Set(owners).size === 1 && weave.isUnbroken(start, end)) {
    return owners[0] > 0 ? [{ version: owners[0], start, end, lines }] : [];
  }
  // With several owners, the new lines can be shared out only if there is one for each old line, or none at all.
  if (start === end || (lines.length > 0 && lines.length !== end - start)) return [];
  return owners
    .map((version, offset) => ({
      version,
      start: start + offset,
      end: start + offset + 1,
      lines: lines.slice(offset, offset + 1),
    }))
    .filter(({ version }) => version > 0);
}

/** @param targets The wanted contents, by path. Binary files and symbolic links are passed over. */
export function analyse(
  stack: readonly Changeset[],
  base: Changeset,
  targets: ReadonlyMap<string, Uint8Array>,
): FileAnalysis[] {
  const claimed = new Set<string>();
  return [...targets].flatMap(([path, contents]) => {
    const target = textOf(path, contents);
    const versions = versionsOf(stack, base, path, claimed);
    const texts = versions.map(({ text }) => text);
    const isText = [target, ...texts].every((text) => !text.includes("\0"));
    if (!isText || versions.some(({ file }) => file?.flag === "l") || !versions.at(-1)?.file) return [];
    for (const version of versions.slice(1)) claimed.add(keyOf(version));
    const weave = new Weave(texts);
    const targetLines = linesOf(target);
    const chunks = differences(texts[texts.length - 1], target).map((block) => ({
      ...block,
      edits: editsFor(weave, block, targetLines),
    }));
    return [{ path, versions, weave, targetLines, chunks }];
  });
}
