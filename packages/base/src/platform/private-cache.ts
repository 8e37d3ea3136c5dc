import { mkdirSync } from "node:fs";
import type { Environment } from "../ui.ts";
import { statIfExists } from "./files.ts";
import { isAbsolute, join } from "./paths.ts";

function isPrivate(folder: string): boolean {
  const [stats, user] = [statIfExists(folder), process.geteuid?.()];
  return stats !== undefined && (user === undefined || (stats.uid === user && (stats.mode & 0o022) === 0));
}

/**
 * A folder in the user's cache that is fit to hold code. Undefined if anyone else could write it: under sudo,
 * HOME can be another user's.
 */
export function privateCacheFolder(name: string, env: Environment): string | undefined {
  const base = env.XDG_CACHE_HOME || env.HOME;
  if (!base || !isAbsolute(base) || (statIfExists(base) ? !isPrivate(base) : !env.XDG_CACHE_HOME))
    return undefined;
  const folder = join(base, env.XDG_CACHE_HOME ? "" : ".cache", name);
  if (!statIfExists(folder)) mkdirSync(folder, { recursive: true, mode: 0o700 });
  return isPrivate(folder) ? folder : undefined;
}
