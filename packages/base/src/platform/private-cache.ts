import { mkdirSync } from "node:fs";
import type { Environment } from "../ui.ts";
import { statIfExists } from "./files.ts";
import { IS_WINDOWS, isAbsolute, join, toSystem } from "./paths.ts";

function isPrivate(folder: string): boolean {
  const [stats, user] = [statIfExists(folder), process.geteuid?.()];
  return stats !== undefined && (user === undefined || (stats.uid === user && (stats.mode & 0o022) === 0));
}

/**
 * A folder in the user's cache that is fit to hold code. Undefined if anyone else could write it: under sudo,
 * HOME can be another user's.
 */
export function privateCacheFolder(name: string, env: Environment): string | undefined {
  const cache = IS_WINDOWS ? env.LOCALAPPDATA : env.XDG_CACHE_HOME;
  const base = IS_WINDOWS ? cache : cache || env.HOME;
  if (!base || !isAbsolute(base) || (statIfExists(base) ? !isPrivate(base) : !cache)) return undefined;
  const folder = join(base, cache ? "" : ".cache", name);
  if (!statIfExists(folder)) mkdirSync(toSystem(folder), { recursive: true, mode: 0o700 });
  return isPrivate(folder) ? folder : undefined;
}
