// `journal.desc`, and later `undo.desc`, in the `.hg` of the working copy that ran a transaction. Its lines are the
// changelog's length before, the transaction's name, a detail and a mark.
//
// Shares have one journal, whose `plain` files are those of only one of them. The mark says which: we also list it
// in `journal.backupfiles`, as a temporary file that never exists. Mercurial ignores it in both places.
import type { Directory } from "@amalgam/base/platform/directory";
import { splitLines } from "@amalgam/base/strings";
import type { Backup, Prefix } from "./journal.ts";

export interface Description {
  /** How many changesets there were before it. */
  readonly originalLength: number;
  readonly name: string;
  readonly detail?: string;
  readonly mark?: string;
}

/** The number is the version of the mark. */
const MARK_PREFIX = "transaction-mark-1-";

export function newMark(): string {
  return MARK_PREFIX + Math.random().toString(36).slice(2);
}

export function markEntry(mark: string): Backup {
  return { location: "plain", name: "", backup: mark };
}

export function markIn(backups: readonly Backup[]): string | undefined {
  return backups.find((entry) => entry.backup.startsWith(MARK_PREFIX))?.backup;
}

/** A name may bring its detail along, on a second line. */
export function formatDescription({ originalLength, name }: Description, mark: string): string {
  return `${originalLength}\n${name}\n${name.includes("\n") ? "" : "\n"}${mark}\n`;
}

export function readDescription(plain: Directory, prefix: Prefix): Description | undefined {
  const lines = splitLines(plain.readTextIfExists(`${prefix}.desc`) ?? "");
  const mark = lines.at(-1)?.startsWith(MARK_PREFIX) ? lines.pop() : undefined;
  const [length, name, detail] = lines;
  return name !== undefined && /^\d+$/.test(length)
    ? { originalLength: Number(length), name, detail, mark }
    : undefined;
}

/** Whether the `plain` files among the backups are those of this working copy. */
export function belongsHere(
  plain: Directory,
  backups: readonly Backup[],
  description: Description | undefined,
): boolean {
  const mark = markIn(backups);
  if (description && (mark || description.mark)) return mark === description.mark;
  const copies = backups.filter(
    (entry) => entry.location === "plain" && entry.name !== "" && entry.backup !== "",
  );
  return (
    (description !== undefined || copies.length > 0) && copies.every((entry) => plain.exists(entry.backup))
  );
}
