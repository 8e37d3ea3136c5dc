import { toText } from "@amalgam/base/bytes";
import { HgError, isHgError } from "@amalgam/base/errors";
import { groupName, isOurs, userName } from "@amalgam/base/platform/accounts";
import { expandPath } from "@amalgam/base/platform/expand-path";
import type { Stats } from "@amalgam/base/platform/files";
import { readFile, readFileIfExists, statIfExists } from "@amalgam/base/platform/files";
import { resolve } from "@amalgam/base/platform/paths";
import { userSettingsFiles } from "@amalgam/base/platform/settings";
import { isSystemError } from "@amalgam/base/system-errors";
import { Config } from "./config.ts";
import { DEFAULT_MERGE_TOOLS } from "./default-merge-tools.ts";
import { filesFromEnvironment, systemFiles } from "./locations.ts";
import { readStatements, type Surroundings } from "./read-file.ts";
import { applyTweaks } from "./tweaks.ts";

type Warn = (message: string) => void;

const VARIABLES = [
  ["EDITOR", "ui", "editor"],
  ["VISUAL", "ui", "editor"],
  ["PAGER", "pager", "pager"],
] as const;

/** A file that is missing or cannot be read is skipped. */
function openIfReadable(path: string): { stats: Stats; contents: Buffer } | undefined {
  try {
    const stats = statIfExists(path);
    return stats && { stats, contents: readFile(path) };
  } catch (error) {
    if (isSystemError(error)) return undefined;
    throw error;
  }
}

/** Reads a file that the user named or owns, whoever it belongs to. */
export function readTrustedFile(config: Config, file: string): void {
  const home = expandPath("~", config.surroundings.env);
  config.files.push(file);
  const opened = openIfReadable(resolve(config.surroundings.cwd, file));
  if (opened) config.addFile(readStatements(opened.contents, file, config.surroundings), home);
}

/** Takes a file's settings as if each had been given with `--config`. A relative name starts from `cwd`. */
export function overrideFromFile(config: Config, file: string, cwd: string): void {
  const { env } = config.surroundings;
  const contents = readFileIfExists(resolve(cwd, file));
  if (!contents) {
    const hint =
      cwd === config.surroundings.cwd ? undefined : "this file is resolved before --cwd is processed";
    throw new HgError("input", `missing file "${file}" for --config-file`, { hint });
  }
  const own = new Config({ env, cwd });
  try {
    own.addFile(readStatements(contents, file, own.surroundings), config.surroundings.cwd);
  } catch (error) {
    if (!isHgError(error, "config")) throw error;
    throw new HgError("input", `invalid --config-file content at ${error.location ?? file}`, {
      hint: error.message,
    });
  }
  for (const section of own.sections()) {
    for (const [name, value] of own.items(section))
      config.set(section, name, value, own.source(section, name));
  }
}

function isTrusted(config: Config, file: string, { uid, gid }: Stats, warn: Warn): boolean {
  if (isOurs({ uid })) return true;
  const [users, groups] = [config.list("trusted", "users"), config.list("trusted", "groups")];
  if (users.includes("*") || groups.includes("*")) return true;
  const [user, group] = [userName(uid), groupName(gid)];
  if (users.includes(user) || groups.includes(group)) return true;
  if (config.boolean("ui", "report_untrusted")) {
    warn(`not trusting file ${file} from untrusted user ${user}, group ${group}\n`);
  }
  return false;
}

function readRepositoryFile(config: Config, file: string, baseFolder: string, warn: Warn): void {
  const opened = openIfReadable(file);
  if (!opened) return;
  const trusted = isTrusted(config, file, opened.stats, warn);
  if (trusted) config.files.push(file);
  try {
    config.addFile(readStatements(opened.contents, file, config.surroundings), baseFolder, trusted);
  } catch (error) {
    if (trusted || !isHgError(error, "config")) throw error;
    warn(`ignored ${error.location ?? file}: ${error.message}\n`);
  }
}

/** The settings that hold outside any repository: the system's, the environment's and the user's. */
export function loadUserConfig(surroundings: Surroundings): Config {
  const config = new Config(surroundings);
  const chosenFiles = filesFromEnvironment(surroundings);
  if (!chosenFiles) {
    for (const [tool, items] of Object.entries(DEFAULT_MERGE_TOOLS)) {
      for (const [name, value] of Object.entries(items)) {
        config.addSetting("merge-tools", `${tool}.${name}`, value, "<built-in>");
      }
    }
    for (const file of systemFiles(surroundings.env)) readTrustedFile(config, file);
  }
  for (const [variable, section, name] of VARIABLES) {
    const value = surroundings.env[variable];
    if (value !== undefined) config.addSetting(section, name, value, `$${variable}`);
  }
  for (const file of chosenFiles ?? userSettingsFiles(surroundings.env)) readTrustedFile(config, file);
  applyTweaks(config);
  return config;
}

/** The `.hg` folder whose hgrc a share inherits, if this repository is a share that does. */
export function sharedConfigFolder(root: string): string | undefined {
  const source = readFileIfExists(`${root}/.hg/sharedpath`);
  if (!source) return undefined;
  const requirements = toText(readFileIfExists(`${root}/.hg/requires`) ?? Buffer.alloc(0)).split("\n");
  return requirements.includes("share-safe")
    ? resolve(root, ".hg", toText(source).replace(/\n+$/, ""))
    : undefined;
}

/** A copy of the user's settings, with those of the repository at the absolute path `root` on top. */
export function loadRepositoryConfig(userConfig: Config, root: string, warn: Warn): Config {
  const config = userConfig.copy();
  if (config.surroundings.env.HGRCSKIPREPO !== undefined) return config;
  const shared = sharedConfigFolder(root);
  if (shared) readRepositoryFile(config, `${shared}/hgrc`, resolve(shared, ".."), warn);
  for (const name of ["hgrc", "hgrc-not-shared"])
    readRepositoryFile(config, resolve(root, ".hg", name), root, warn);
  applyTweaks(config);
  return config;
}
