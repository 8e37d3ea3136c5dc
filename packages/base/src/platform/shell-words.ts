// The shell's language: quoting, splitting and joining commands.
import { splitWords } from "../strings.ts";
import type { Environment } from "../ui.ts";
import { basename, fromSystem, IS_WINDOWS, toSystem } from "./paths.ts";
import { cmdQuote, firstCmdWord, translateToCmd } from "./windows/cmd-words.ts";

const SHELL_SYNTAX = /[|&;<>()$`\\"'\t\n*?[#~=%]/;

function posixQuote(word: string): string {
  return /^[a-zA-Z0-9._/+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Quotes one word for this machine's shell, leaving plain words as they are. */
export function shellQuote(word: string): string {
  return IS_WINDOWS ? fromSystem(cmdQuote(toSystem(word))) : posixQuote(word);
}

/** A command with the variables and quotes of a POSIX shell, for this machine's. */
export function toNativeCommand(command: string, env: Environment): string {
  return IS_WINDOWS ? translateToCmd(command, env) : command;
}

/** A command that reads a file as its input. */
export function readingFrom(path: string, command: string): string {
  return IS_WINDOWS ? `<${shellQuote(path)} ${command}` : `exec < ${shellQuote(path)}; ${command}`;
}

/** Quotes one word for the shell at the other end of ssh, which is taken to be a POSIX one. */
export function remoteShellQuote(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : posixQuote(word);
}

/** Whether a command line is more than words with spaces between them. */
export function needsShell(command: string): boolean {
  return SHELL_SYNTAX.test(command);
}

/** One command that starts all of these at once, and ends when they have. cmd.exe runs them in turn. */
export function inParallel(commands: readonly string[]): string {
  if (IS_WINDOWS) return commands.join(" & ");
  return `${commands.map((command) => `(${command}) &\n`).join("")}wait`;
}

/** The program that a command line starts, as messages name it. */
export function programName(command: string): string {
  return basename(IS_WINDOWS ? firstCmdWord(command) : (splitWords(command)[0] ?? ""));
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

/** The program that a command line starts, without its quotes. */
export function firstWord(command: string): string {
  return IS_WINDOWS ? firstCmdWord(command) : (splitShellWords(command)[0] ?? "");
}
