// The text of a Git commit: lines of `name value`, where a leading space continues a value, then an empty line and
// the message.
import { type CommitDate, toBytes, toText } from "amalgam-hg";

export type Header = readonly [name: string, value: string];

export interface Signature {
  /** `NAME <ADDRESS>`. */
  readonly person: string;
  readonly date: CommitDate;
}

export interface CommitFields {
  readonly author: Signature;
  readonly committer: Signature;
  /** All but the tree, the parents and those two. */
  readonly headers: readonly Header[];
  readonly message: string;
}

const STRUCTURAL = ["tree", "parent", "author", "committer"];

function parseSignature(value = ""): Signature {
  const [, person = value, time = "0", sign = "+", zone = "0"] =
    /^(.*>) +(-?\d+) ([+-])(-?\d+)$/s.exec(value) ?? [];
  const east = sign === "-" ? -Number(zone) : Number(zone);
  const seconds = Math.trunc(east / 100) * 3600 + (east % 100) * 60;
  return { person, date: { time: Number(time), offset: 0 - seconds } };
}

function formatSignature({ person, date: { time, offset } }: Signature): string {
  // Git has no zone that is not whole minutes.
  const minutes = offset % 60 === 0 ? Math.abs(offset) / 60 : 0;
  const zone = String(Math.trunc(minutes / 60) * 100 + (minutes % 60)).padStart(4, "0");
  return `${person} ${Math.trunc(time)} ${offset > 0 && minutes > 0 ? "-" : "+"}${zone}`;
}

export function parseCommit(bytes: Uint8Array): CommitFields {
  const text = toText(bytes);
  const end = text.indexOf("\n\n");
  const headers = (end < 0 ? text.replace(/\n$/, "") : text.slice(0, end))
    .split(/\n(?! )/)
    .map((line): Header => {
      const space = line.includes(" ") ? line.indexOf(" ") : line.length;
      return [line.slice(0, space), line.slice(space + 1).replaceAll("\n ", "\n")];
    });
  const signature = (role: string) => parseSignature(headers.findLast(([name]) => name === role)?.[1]);
  return {
    author: signature("author"),
    committer: signature("committer"),
    headers: headers.filter(([name]) => !STRUCTURAL.includes(name)),
    message: end < 0 ? "" : text.slice(end + 2),
  };
}

export function formatCommit(tree: string, parents: readonly string[], fields: CommitFields): Uint8Array {
  const headers: Header[] = [
    ["tree", tree],
    ...parents.map((parent): Header => ["parent", parent]),
    ["author", formatSignature(fields.author)],
    ["committer", formatSignature(fields.committer)],
    ...fields.headers,
  ];
  const lines = headers.map(([name, value]) => `${name} ${value.replaceAll("\n", "\n ")}\n`);
  return toBytes(`${lines.join("")}\n${fields.message}`);
}
