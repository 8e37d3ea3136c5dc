// `.hg/namejournal` is a version number and then the entries, oldest first, each followed by NUL. An entry has
// seven lines: `TIME OFFSET`, the user, the command, the namespace, the name, the old ids and the new ids.
import { type CommitDate, HgError } from "amalgam-hg";

export const HEADER = "0\0";

export interface Move {
  /** `bookmark`, or `wdirparent` for the working copy, whose name is `.`. */
  readonly namespace: string;
  readonly name: string;
  readonly from: readonly string[];
  readonly to: readonly string[];
}

export interface Entry extends Move {
  readonly date: CommitDate;
  readonly user: string;
  readonly command: string;
}

export function formatEntry({ date, user, command, namespace, name, from, to }: Entry): string {
  return `${[`${date.time} ${date.offset}`, user, command, namespace, name, from.join(), to.join()].join("\n")}\0`;
}

function parseEntry(text: string): Entry {
  const lines = text.split("\n");
  const [time, offset] = lines[0].split(" ").map(Number);
  if (lines.length !== 7 || !Number.isFinite(time) || !Number.isFinite(offset)) {
    throw new HgError("abort", "the journal has a damaged entry", {
      hint: "remove .hg/namejournal to start a new one",
    });
  }
  const [, user, command, namespace, name, from, to] = lines;
  return { date: { time, offset }, user, command, namespace, name, from: from.split(","), to: to.split(",") };
}

/** Oldest first. A last entry that a crash cut short is left out. */
export function parseJournal(text: string): Entry[] {
  if (text === "") return [];
  const [version, ...entries] = text.split("\0");
  if (`${version}\0` !== HEADER) throw new HgError("abort", `unknown journal file version '${version}'`);
  return entries.slice(0, -1).map(parseEntry);
}
