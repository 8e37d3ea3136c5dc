// The language of cmd.exe. A word passes through it, and then through the C library of the program that it starts.
import { HgError } from "../../errors.ts";
import type { Environment } from "../../ui.ts";

/** No quoting keeps `%NAME%` from being expanded. So each `%` is followed by an empty part of a variable that is always set. */
const LITERAL_PERCENT = "%%cd:~,%";
const OUR_ABSOLUTE_PATH = /^([A-Z]:\/|\/\/[^/]+\/)/;

/** An absolute path gets `\`, since many programs take `/` for the start of an option. */
export function cmdQuote(word: string): string {
  if (/^[\w./+-]+$/.test(word) && !OUR_ABSOLUTE_PATH.test(word)) return word;
  const native = OUR_ABSOLUTE_PATH.test(word) ? word.replaceAll("/", "\\") : word;
  // A doubled quote is one to the program, and leaves cmd.exe inside its quotes.
  const escaped = native.replace(/(\\*)("|$)/g, "$1$1$2$2").replaceAll("%", LITERAL_PERCENT);
  return `"${escaped}"`;
}

export function firstCmdWord(command: string): string {
  const [, quoted, bare] = /^[\s@]*(?:"([^"]*)"|([^\s&|<>]*))/.exec(command) ?? [];
  return quoted ?? bare;
}

/** What cmd.exe does itself, without a program. */
export function isCmdBuiltin(word: string): boolean {
  return /^(call|cd|chdir|copy|del|dir|echo|erase|exit|for|if|md|mkdir|move|pushd|rd|rem|ren|rename|rmdir|set|start|type)\b/i.test(
    word,
  );
}

/** The arguments of cmd.exe, to be passed as they are: no start-up script, and no meaning for `!`. */
export function cmdArguments(command: string, cwd: string): string[] {
  if (/[\r\n]/.test(command.trim())) {
    throw new HgError("abort", `cmd.exe cannot run a command of several lines: ${JSON.stringify(command)}`, {
      hint: "join them with &&, or put them in a .cmd file",
    });
  }
  // It cannot stand in a network folder, and would go on in its own. pushd lends the folder a drive.
  const line = cwd.startsWith("//")
    ? `pushd ${cmdQuote(cwd)} && ${command.trim()}&& popd || (popd & exit 1)`
    : command.trim();
  return ["/d", "/e:on", "/v:off", "/s", "/c", `"${line}"`];
}

/** Replaces `%NAME%`, `$NAME` and `${NAME}`, in any case. A variable that is not set stays as it is written. */
export function expandWindowsVariables(text: string, env: Environment): string {
  return text.replace(/%([^%\s]+)%|\$(\w+)|\$\{([^}]*)\}/g, (whole, percent, bare, braced) => {
    const name: string = percent ?? bare ?? braced;
    const value = env[name.toUpperCase()] ?? env[name];
    return typeof value === "string" ? value : whole;
  });
}

/** For `tonative`: the variables that are set, `~/` and single quotes, as cmd.exe writes them. */
export function translateToCmd(command: string, env: Environment): string {
  const syntax = /'([^']*)'|%[^%\s]*%|\\([$~])|\$(?:(\w+)|\{([^}]*)\})|~(?=[\\/])/g;
  return command.replace(
    syntax,
    (whole, quoted?: string, escaped?: string, bare?: string, braced?: string) => {
      if (quoted !== undefined) return `"${quoted}"`;
      if (whole === "~") return "%USERPROFILE%";
      const name = bare ?? braced;
      return escaped ?? (name !== undefined && env[name.toUpperCase()] !== undefined ? `%${name}%` : whole);
    },
  );
}

/** The files that a program's name could stand for, in order. The current folder is not searched. */
export function programCandidates(name: string, env: Environment): string[] {
  const extensions = (env.PATHEXT || ".COM;.EXE;.BAT;.CMD").toLowerCase().split(";").filter(Boolean);
  const isComplete = extensions.some((extension) => name.toLowerCase().endsWith(extension));
  const names = isComplete ? [name] : extensions.map((extension) => name + extension);
  if (/[\\/:]/.test(name)) return names;
  const folders = (env.PATH ?? "").replaceAll('"', "").split(";").filter(Boolean);
  return folders.flatMap((folder) => names.map((each) => `${folder}/${each}`));
}
