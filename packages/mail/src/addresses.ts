// Addresses as people write them: `a@b`, `Name <a@b>`, `"Name, N." <a@b>` or `a@b (Name)`.
import { isAscii } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";

export interface Address {
  readonly name: string;
  readonly address: string;
}

/** One entry of a list, in which a comma may stand between quotes or brackets. */
const ENTRY = /(?:"(?:\\.|[^"\\])*"|<[^<>]*>|\([^()]*\)|[^,])+/gs;

export function splitAddresses(lists: readonly string[]): string[] {
  return lists
    .flatMap((list) => list.match(ENTRY) ?? [])
    .map((entry) => entry.trim())
    .filter(Boolean);
}

function invalid(entry: string, hint: string): HgError {
  return new HgError("input", `invalid email address: ${JSON.stringify(entry).slice(1, -1)}`, { hint });
}

/** The form that goes to a server or to sendmail, where it must be neither a second command nor an option. */
function deliverable(address: string, entry: string): string {
  if (/[\0-\x1f\x7f<>]/.test(address))
    throw invalid(entry, "it has a line break, a control character or a bracket");
  if (address.startsWith("-")) throw invalid(entry, "sendmail would take it for an option");
  if (isAscii(address)) return address;
  const { domainToASCII }: typeof import("node:url") = require("node:url");
  const at = address.lastIndexOf("@");
  const domain = at < 0 ? "" : domainToASCII(address.slice(at + 1));
  if (!domain || !isAscii(address.slice(0, at))) throw invalid(entry, "only its domain may go beyond ASCII");
  return `${address.slice(0, at)}@${domain}`;
}

/** Reads one address, given as characters. */
export function parseAddress(entry: string): Address {
  const text = entry.trim();
  const bracketed = /^(.*)<([^<>]*)>\s*(?:\([^()]*\))?$/s.exec(text);
  const commented = /^([^()]*)\((.*)\)$/s.exec(text);
  const [name, address] = bracketed?.slice(1) ?? (commented ? [commented[2], commented[1]] : ["", text]);
  return {
    name: name.trim().replace(/^"(.*)"$/s, (_, quoted: string) => quoted.replace(/\\(.)/gs, "$1")),
    address: deliverable(address.trim(), entry),
  };
}
