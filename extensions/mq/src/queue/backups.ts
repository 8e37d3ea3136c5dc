// A patch file can say more than its changeset: part of it did not apply, or it was edited while it was applied. Such a
// file is copied before it is overwritten or deleted. Nothing records how a push went, since Mercurial may have made it.
import { type Changeset, type Repository, toText } from "amalgam-hg";
import type { Queue } from "./queue.ts";
import { baseOf } from "./status.ts";

const FOLDER = "patch-backups";

const FILE_NAMES = /^--- .*\n\+\+\+ .*\n/gm;
const BINARY = /^index \w+\.\.(\w+).*\nGIT binary patch\n(?:(?:literal|delta) \d+\n(?:.+\n)*\n?)+/gm;
const SIGNATURE = /\n-- \n\d.*\n*$/;
/** The lines that only say where a change goes. */
const FRAME = /^(?:$| |@@ -\d|\\ |diff |index |Index: |={10}|(?:dis)?similarity index )/;

/** The lines in which a diff says what changes, and any that no diff would have. */
function statementsOf(diff: string): string[] {
  return diff
    .replaceAll("\r\n", "\n")
    .replace(FILE_NAMES, "")
    .replace(BINARY, "binary $1\n")
    .replace(SIGNATURE, "")
    .split("\n")
    .filter((line) => !FRAME.test(line));
}

function hasAll(lines: readonly string[], wanted: readonly string[]): boolean {
  const counts = new Map<string, number>();
  for (const line of lines) counts.set(line, (counts.get(line) ?? 0) + 1);
  for (const line of wanted) counts.set(line, (counts.get(line) ?? 0) - 1);
  return [...counts.values()].every((count) => count >= 0);
}

/** It may deny that for a diff which another program has laid out differently, which costs only a copy. */
function holdsDiff(repo: Repository, changeset: Changeset, diff: string): boolean {
  const wanted = statementsOf(diff);
  const holdsIn = (format: "git" | "plain") =>
    hasAll(
      statementsOf(toText(repo.patches.make({ from: baseOf(repo, changeset), to: changeset, format }))),
      wanted,
    );
  return wanted.length === 0 || holdsIn("git") || holdsIn("plain");
}

/** Gives the copy's name under `.hg`, or nothing if there is no such patch file. */
export function backUp(queue: Queue, name: string): string | undefined {
  const { metadata } = queue.repo;
  const contents = metadata.read(queue.nameOf(name));
  for (let number = 1; contents; number++) {
    const copy = `${FOLDER}/${name.replaceAll("/", "_")}.${number}`;
    const present = metadata.read(copy);
    if (!present) metadata.write(copy, contents, { durable: true });
    if (!present || Buffer.compare(present, contents) === 0) return copy;
  }
  return undefined;
}

export function backUpAndTell(queue: Queue, name: string): void {
  const copy = backUp(queue, name);
  if (copy) queue.repo.ui.warn(`patch ${name} had text that is not in its changeset: saved as .hg/${copy}\n`);
}

/** Before a patch's diff is replaced. Any of the changesets may hold it. */
export function protectDiff(queue: Queue, name: string, changesets: readonly Changeset[]): void {
  const diff = queue.read(name)?.diff ?? "";
  if (!changesets.some((changeset) => holdsDiff(queue.repo, changeset, diff))) backUpAndTell(queue, name);
}

/** Before a patch's whole file is replaced or deleted. */
export function protectFile(queue: Queue, name: string, changeset: Changeset): void {
  const linesOf = (message: string) => message.split("\n").flatMap((line) => line.trim() || []);
  const written = linesOf(queue.read(name)?.message ?? "");
  if (hasAll(linesOf(queue.repo.ui.toLocal(changeset.message)), written))
    protectDiff(queue, name, [changeset]);
  else backUpAndTell(queue, name);
}
