// What Node has to be told, to start a program or a command on Windows.
import { statSync } from "node:fs";
import { unlessUnreadable } from "../../system-errors.ts";
import type { Environment } from "../../ui.ts";
import { cmdArguments, cmdQuote, programCandidates } from "./cmd-words.ts";
import { windowsPaths } from "./paths.ts";
import { systemProgram } from "./process-wide.ts";
import { fromCharacters, toCharacters } from "./text.ts";

export interface Launch {
  readonly program: string;
  readonly args: readonly string[];
  readonly options: {
    readonly env?: Environment;
    readonly cwd?: string;
    readonly windowsVerbatimArguments?: boolean;
  };
}

function converted(env: Environment, convert: (text: string) => string): Environment {
  return Object.fromEntries(
    Object.entries(env).map(([name, value]) => [name.toUpperCase(), value && convert(value)]),
  );
}

/** Names ignore case, so they are all made capitals. */
export function fromWindowsEnvironment(env: Environment): Environment {
  return converted(env, fromCharacters);
}

export function findWindowsProgram(name: string, env: Environment, cwd: string): string | undefined {
  return programCandidates(name, env)
    .map((path) => windowsPaths.resolve(cwd, path))
    .find((path) =>
      unlessUnreadable(() => statSync(toCharacters(path), { throwIfNoEntry: false }))?.isFile(),
    );
}

function optionsFor(env: Environment, cwd: string): Launch["options"] {
  // Otherwise a file of the working copy's, named `hg.bat` or `ssh.cmd`, would be run in place of that program.
  const guard = { NODEFAULTCURRENTDIRECTORYINEXEPATH: "1" };
  return { env: { ...converted(env, toCharacters), ...guard }, cwd: toCharacters(cwd).replaceAll("/", "\\") };
}

export function commandLaunch(command: string, env: Environment, cwd: string): Launch {
  const folder = cwd.startsWith("//") ? systemProgram("") : cwd;
  return {
    program: systemProgram("cmd.exe"),
    args: cmdArguments(toCharacters(command), toCharacters(cwd)),
    options: { ...optionsFor(env, folder), windowsVerbatimArguments: true },
  };
}

/** Only cmd.exe can run a `.cmd` or a `.bat`, such as those that npm installs. */
export function programLaunch(
  [name = "", ...args]: readonly string[],
  env: Environment = {},
  cwd = windowsPaths.resolve(),
): Launch {
  // Node's own search begins in the current folder, so a program that is missing is given a place where it is not.
  const program = findWindowsProgram(name, env, cwd) ?? (/[\\/]/.test(name) ? name : systemProgram(name));
  if (!/\.(cmd|bat)$/i.test(program))
    return { program: toCharacters(program), args: args.map(toCharacters), options: optionsFor(env, cwd) };
  return commandLaunch(
    fromCharacters([program, ...args].map(toCharacters).map(cmdQuote).join(" ")),
    env,
    cwd,
  );
}
