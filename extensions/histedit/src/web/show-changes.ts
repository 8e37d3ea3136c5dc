// A changeset's changes as the page shows them. No file's size keeps another's lines from being shown.
import { type Changeset, type FileFlag, type Repository, toText } from "amalgam-hg";
import { changesOf, type FileChange } from "./changes.ts";
import type { ChangedFile, Hunk, Lines } from "./protocol.ts";

const CONTEXT = 3;
const LONGEST_LINE = 2_000;
const LONGEST_HUNK = 2_000;
/** Once so many lines are shown, further hunks show only their beginning. */
const MANY_LINES = 50_000;
const BEGINNING = 10;

const KINDS: Readonly<Record<FileFlag, string>> = { "": "a plain file", x: "executable", l: "a link" };

function textOf(line: Buffer): string {
  const text = toText(line.subarray(0, LONGEST_LINE)).toWellFormed();
  return line.length > LONGEST_LINE ? `${text}…` : text.replace(/\r?\n$/, "");
}

function describeWhole({ path, old, now, isRename }: FileChange): string {
  if (!old || !now) return old ? "removed" : "added";
  const origin = old.path === path ? [] : [`${isRename ? "renamed" : "copied"} from ${old.path}`];
  return [...origin, ...(old.flag === now.flag ? [] : [`now ${KINDS[now.flag]}`])].join(", ") || "changed";
}

function hunksOf({ lines, edits }: FileChange, show: (lines: readonly Buffer[]) => Lines): Hunk[] {
  if (!lines) return [];
  let shownUpTo = 0;
  return edits.map(({ change, leftStart, leftEnd, rightStart, rightEnd }, index) => {
    const before = lines.old.slice(Math.max(shownUpTo, leftStart - CONTEXT), leftStart);
    shownUpTo = Math.min(leftEnd + CONTEXT, edits[index + 1]?.leftStart ?? lines.old.length);
    return {
      change,
      oldLine: leftStart + 1,
      newLine: rightStart + 1,
      before: before.map(textOf),
      removed: show(lines.old.slice(leftStart, leftEnd)),
      added: show(lines.now.slice(rightStart, rightEnd)),
      after: lines.old.slice(leftEnd, shownUpTo).map(textOf),
    };
  });
}

export function showChanges(repo: Repository, changeset: Changeset): ChangedFile[] {
  let total = 0;
  const show = (lines: readonly Buffer[]) => {
    const shown = lines.slice(0, total < MANY_LINES ? LONGEST_HUNK : BEGINNING).map(textOf);
    total += shown.length;
    return { shown, count: lines.length };
  };
  return changesOf(repo, changeset).files.map((file) => ({
    path: file.path,
    whole: file.whole === undefined ? undefined : { change: file.whole, text: describeWhole(file) },
    note: file.lines ? undefined : file.isBinary ? "binary file" : "too large to show",
    hunks: hunksOf(file, show),
  }));
}
