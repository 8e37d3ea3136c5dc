// Git wants `NAME <ADDRESS>`, and Mercurial takes any user. A user without an address gets `none@none`, and what
// follows the address goes into the name as ` ext:(PERCENT-ENCODED)`.
import { quote, trimEnd, unquote } from "./text.ts";

const NO_ADDRESS = " <none@none>";

function cleaned(part: string): string {
  return trimEnd(part.replace(/^[< ]+/, ""), "> ").replace(/[<>\n]/g, "?");
}

export function personOf(user: string): string {
  const [, name, address, rest] = /^(.*?) ?<(.*?)(?:>(.*))?$/s.exec(user) ?? [];
  if (name === undefined) return cleaned(user) + (user.includes("@") ? ` <${cleaned(user)}>` : NO_ADDRESS);
  return `${cleaned(cleaned(name) + (rest ? ` ext:(${quote(rest)})` : ""))} <${cleaned(address)}>`;
}

export function userOf(person: string): string {
  if (person.includes(NO_ADDRESS))
    return person.slice(0, -NO_ADDRESS.length).trim() ? person.slice(0, -NO_ADDRESS.length) : person;
  const [, name, rest, address] = /^(.*?) ext:\((.*)\) <(.*)>$/s.exec(person) ?? [];
  return name === undefined ? person : `${name} <${address}>${unquote(rest)}`;
}

/** The file that `git.authors` names: lines of `USER = NAME <ADDRESS>`. */
export function parseAuthors(text: string): Map<string, string> {
  const lines = text.split("\n").map((line) => /^(?!#)(.+?)\s*=\s*(.*)$/s.exec(line.trim()));
  return new Map(lines.flatMap((match) => (match ? [[match[1], match[2]]] : [])));
}
