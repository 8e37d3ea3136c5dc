// The shell's language: quoting, splitting and joining commands.
import { splitWords } from "../strings.ts";
import { basename } from "./paths.ts";

const SHELL_SYNTAX = /[|&;<>()$`\\"'\t\n*?[#~=%]/;

/** Quotes one word for this machine's shell, leaving plain words as they are. */
export function shellQuote(word: string): string {
  return /^[a-zA-Z0-9._/+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Quotes one word for the shell at the other end of ssh, which is taken to be a POSIX one. */
export function remoteShellQuote(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : shellQuote(word);
}

/** Whether a command line is more than words with spaces between them. */
export function needsShell(command: string): boolean {
  return SHELL_SYNTAX.test(command);
}

/** One command that starts all of these at once, and ends when they have. */
export function inParallel(commands: readonly string[]): string {
  return `${commands.map((command) => `(${command}) &\n`).join("")}wait`;
}

/** The program that a command line starts, as messages name it. */
export function programName(command: string): string {
  return basename(splitWords(command)[0] ?? "");
}

/** Splits text into words by a POSIX shell's quoting rules, expanding nothing. Throws on an open quote. */
export function splitShellWords(text: string): string[] {
  const words: string[] = [];
  const piece = /([ \t\r\n]+)|'([^']*)'|"((?:\\.|[^"\\])*)"|\\(.)|([^ \t\r\n'"\\]+)/sy;
  let word: string | undefined;
  while (piece.lastIndex < text.length) {
    const at = piece.lastIndex;
    const match = piece.exec(text);
    if (!match) throw new Error(text[at] === "\\" ? "No escaped character" : "No closing quotation");
    const [, space, singleQuoted, doubleQuoted, escaped, plain] = match;
    if (space === undefined) {
      word = (word ?? "") + (singleQuoted ?? doubleQuoted?.replace(/\\(["\\])/g, "$1") ?? escaped ?? plain);
    } else if (word !== undefined) {
      words.push(word);
      word = undefined;
    }
  }
  return word === undefined ? words : [...words, word];
}
