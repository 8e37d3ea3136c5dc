import { CONTROL_ESCAPES, RegexSyntaxError } from "./translate.ts";

type Piece = string | ((match: RegExpMatchArray) => string);

const ESCAPE = /\\(?:g<([^>]*)>|(0[0-7]{0,2}|[0-3][0-7]{2})|(\d\d?)|([\s\S]?))/g;

function groupReference(name: string, groupCount: number, position: number): Piece {
  if (/^\d+$/.test(name)) {
    if (Number(name) > groupCount)
      throw new RegexSyntaxError(`invalid group reference ${name}`, position + 1);
    return (match) => match[Number(name)] ?? "";
  }
  return (match) => {
    if (!match.groups || !(name in match.groups)) throw new RegexSyntaxError(`unknown group name '${name}'`);
    return match.groups[name] ?? "";
  };
}

function escapedCharacter(character: string, position: number): string {
  if (character === "") throw new RegexSyntaxError("bad escape (end of pattern)", position);
  if (character === "\\") return character;
  const code = character === "b" ? 8 : CONTROL_ESCAPES[character];
  if (code !== undefined) return String.fromCharCode(code);
  if (/[a-zA-Z]/.test(character)) throw new RegexSyntaxError(`bad escape \\${character}`, position);
  return `\\${character}`;
}

/** Compiles the replacement text of a substitution. */
export function expandReplacement(template: string, groupCount: number): (match: RegExpMatchArray) => string {
  const pieces: Piece[] = [];
  let done = 0;
  for (const found of template.matchAll(ESCAPE)) {
    const [whole, name, octal, number, character] = found;
    pieces.push(template.slice(done, found.index));
    if (octal !== undefined) pieces.push(String.fromCharCode(Number.parseInt(octal, 8)));
    else if (character !== undefined) pieces.push(escapedCharacter(character, found.index));
    else pieces.push(groupReference(name ?? number, groupCount, found.index));
    done = found.index + whole.length;
  }
  pieces.push(template.slice(done));
  return (match) => pieces.map((piece) => (typeof piece === "string" ? piece : piece(match))).join("");
}
