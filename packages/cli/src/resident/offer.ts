// What a client sends first. NUL ends each field: the protocol's version, its process id, its caller's, the
// digits of the descriptors that are terminals, the number of arguments, the arguments, what `umask` and `pwd -P`
// print, and what `export -p` does.
import { fromByteString, toByteString } from "@amalgam/base/bytes";
import { splitOnce } from "@amalgam/base/strings";
import type { Environment } from "@amalgam/base/ui";

export interface Offer {
  readonly clientId: number;
  /** The `hg` that started the client, or else the client. */
  readonly callerId: number;
  readonly terminals: string;
  readonly args: readonly string[];
  readonly umask: number;
  readonly cwd: string;
  readonly env: Environment;
}

const VERSION = "1";
const QUOTING = /([ \n]+)|'([^']*)'|\$'((?:\\.|[^'\\])*)'|"((?:\\.|[^"\\])*)"|\\(.)|([^ \n'"\\$]+|\$)/gs;
const LETTERS = "abeEfnrtv";
const CONTROLS = "\x07\b\x1b\x1b\f\n\r\t\v";

function unescapeDollarQuoted(text: string): string {
  const escapes = /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|(.))/gs;
  const bytes = toByteString(text).replace(escapes, (_whole, octal, hex, other) =>
    other
      ? (CONTROLS[LETTERS.indexOf(other)] ?? other)
      : String.fromCharCode(Number.parseInt(octal ?? hex, octal ? 8 : 16)),
  );
  return fromByteString(bytes);
}

/** Reads `export NAME=VALUE` lines, in any of the ways in which shells quote them. */
export function parseExports(text: string): Environment {
  const words = [""];
  for (const [, space, single, dollar, double, escaped, plain] of text.matchAll(QUOTING)) {
    if (space !== undefined) words.push("");
    else if (dollar !== undefined) words[words.length - 1] += unescapeDollarQuoted(dollar);
    else words[words.length - 1] += single ?? double?.replace(/\\([$`"\\])/g, "$1") ?? escaped ?? plain;
  }
  return Object.fromEntries(
    words.filter((word) => word.indexOf("=") > 0).map((word) => splitOnce(word, "=")),
  );
}

/** Undefined for one that is cut short or malformed, or whose folder is gone. */
export function readOffer(nextField: () => string | undefined): Offer | undefined {
  if (nextField() !== VERSION) return undefined;
  const [clientId, callerId] = [Number(nextField()), Number(nextField())];
  const [terminals = "", count] = [nextField(), Number(nextField())];
  if (![clientId, callerId, count + 1].every((value) => Number.isInteger(value) && value > 0))
    return undefined;
  const args: string[] = [];
  while (args.length < count) {
    const word = nextField();
    if (word === undefined) return undefined;
    args.push(word);
  }
  const place = /^([0-7]{1,4})\n(\/.*)\n$/s.exec(nextField() ?? "");
  const exported = nextField();
  if (!place || exported === undefined) return undefined;
  const [umask, cwd] = [Number.parseInt(place[1], 8), place[2]];
  return { clientId, callerId, terminals, args, umask, cwd, env: parseExports(exported) };
}
