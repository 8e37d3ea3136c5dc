// The two sides of the diff: the old change made again on the new base, and the new change.
import {
  type Changeset,
  type FileVersion,
  mergeLines,
  type NewFile,
  type Repository,
  type Rewrite,
  toBytes,
} from "amalgam-hg";
import { baseOf, headOf, type Line } from "./versions.ts";

const MESSAGES = "(message)";
const LABELS = { local: "new base", base: "old base", other: "old version" };
const EMPTY = new Uint8Array();

type Files = Map<string, NewFile | null>;

function changedPaths(from: Changeset, to: Changeset): string[] {
  const { modified, added, removed } = to.changesSince(from);
  return [...modified, ...added, ...removed];
}

/** A conflict stays between markers, so that the diff shows how it was resolved. */
function merged(base: FileVersion | undefined, upstream: FileVersion | undefined, old: FileVersion): NewFile {
  const flag = upstream && old.flag === base?.flag ? upstream.flag : old.flag;
  if (!upstream || upstream.id === base?.id) return { contents: old.read(), flag };
  const sides = { base: base?.read() ?? EMPTY, local: upstream.read(), other: old.read() };
  if (base && Buffer.compare(sides.base, sides.other) === 0) return { contents: sides.local, flag };
  const hasLines = flag !== "l" && Object.values(sides).every((contents) => !contents.includes(0));
  return { contents: hasLines ? mergeLines(sides, LABELS).text : sides.other, flag };
}

function replayed(repo: Repository, old: Line, newBase: Changeset): Files {
  const [oldBase, oldHead] = [baseOf(repo, old), headOf(old)];
  const renames = [...repo.copies(oldBase, newBase)].filter(([, source]) => !newBase.file(source));
  const newNames = new Map(renames.map(([path, source]) => [source, path]));
  const newName = (path: string) => newNames.get(path) ?? path;
  const copies = repo.copies(oldBase, oldHead);
  const files: Files = new Map();
  for (const path of changedPaths(oldBase, oldHead)) {
    const file = oldHead.file(path);
    const source = copies.get(path) ?? path;
    if (file) files.set(newName(path), merged(oldBase.file(source), newBase.file(newName(source)), file));
    else if (newBase.file(newName(path))) files.set(newName(path), null);
  }
  return files;
}

function messagesOf(repo: Repository, line: Line): NewFile {
  return { contents: toBytes(repo.ui.toLocal(line.map(({ message }) => `${message}\n`).join("\n"))) };
}

/** Writes both as changesets, for a dry run to compare. */
export function createSides(repo: Repository, rewrite: Rewrite, old: Line, current: Line) {
  const [base, head] = [baseOf(repo, current), headOf(current)];
  const scrap = { message: "interdiff", user: "interdiff" };
  const before = replayed(repo, old, base).set(MESSAGES, messagesOf(repo, old));
  const from = rewrite.create({ ...scrap, parents: [base], files: before });
  const copies = repo.copies(base, head);
  const after: Files = new Map();
  for (const path of changedPaths(from, head)) {
    const [file, source] = [head.file(path), copies.get(path)];
    const copySource = source && from.file(source) && !from.file(path) ? source : undefined;
    after.set(path, file ? { contents: file.read(), flag: file.flag, copySource } : null);
  }
  after.set(MESSAGES, messagesOf(repo, current));
  return { from, to: rewrite.create({ ...scrap, parents: [from], files: after }) };
}
