// The options that decide which settings, aliases and extensions there are. They must be found before it is
// known what options the command has, so they are recognised only when spelled out.
import { HgError } from "@amalgam/base/errors";
import { splitOnce, trim } from "@amalgam/base/strings";
import { GLOBAL_OPTIONS, type GlobalOptions } from "./global-options.ts";

export interface EarlyOptions {
  readonly config: string[];
  readonly configFile: string[];
  cwd?: string;
  repository?: string;
  /** As they were typed, for messages. */
  readonly flags: string[];
  /** The words that are not early options. */
  readonly rest: string[];
}

const EARLY_KEYS: Readonly<Record<string, "config" | "configFile" | "cwd" | "repository">> = {
  "--config": "config",
  "--config-file": "configFile",
  "--cwd": "cwd",
  "--repository": "repository",
  "--repo": "repository",
  "-R": "repository",
};

function splitFlag(word: string): [string, string | undefined] {
  return word.startsWith("--") ? splitOnce(word, "=") : [word.slice(0, 2), word.slice(2) || undefined];
}

function takesValue(word: string): boolean {
  return Object.entries(GLOBAL_OPTIONS).some(([key, { type }]) => word === `--${key}` && type !== "boolean");
}

/** With `strict`, only the words before the command are searched, so that no argument is ever mistaken. */
export function findEarlyOptions(words: readonly string[], strict = false): EarlyOptions {
  const early: EarlyOptions = { config: [], configFile: [], flags: [], rest: [] };
  let at = 0;
  for (; at < words.length && words[at] !== "--"; at++) {
    const [flag, attached] = splitFlag(words[at]);
    const key = flag.startsWith("-") ? EARLY_KEYS[flag] : undefined;
    const value = key && (attached ?? words[at + 1]);
    if (key && value !== undefined) {
      if (key === "config" || key === "configFile") early[key].push(value);
      else early[key] = value;
      early.flags.push(flag);
      if (attached === undefined) at++;
    } else if (strict && !words[at].startsWith("-")) break;
    else if (takesValue(words[at])) early.rest.push(...words.slice(at, ++at + 1));
    else early.rest.push(words[at]);
  }
  return { ...early, rest: early.rest.concat(words.slice(at)) };
}

/** Refuses an early option that only the full parse has found, since it is too late to obey it. */
export function checkEarlyOptions(early: EarlyOptions, options: GlobalOptions): void {
  if (options.config.join("\0") !== early.config.join("\0")) {
    throw new HgError("input", "option --config may not be abbreviated");
  }
  if (options.configFile.join("\0") !== early.configFile.join("\0")) {
    throw new HgError("input", "option --config-file may not be abbreviated");
  }
  if (options.cwd !== early.cwd) throw new HgError("input", "option --cwd may not be abbreviated");
  if (options.repository !== early.repository) {
    throw new HgError(
      "input",
      "option -R has to be separated from other options (e.g. not -qR) and --repository may only be " +
        "abbreviated as --repo",
    );
  }
}

export function parseConfigOption(text: string): [section: string, name: string, value: string] {
  const [key, value] = splitOnce(text, "=");
  const [section, name] = splitOnce(trim(key), ".");
  if (section && name && value !== undefined) return [section, name, trim(value)];
  throw new HgError("input", `malformed --config option: '${text}' (use --config section.name=value)`);
}
