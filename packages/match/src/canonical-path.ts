import { HgError } from "@amalgam/base/errors";
import { statIfExists } from "@amalgam/base/platform/files";
import { dirname, isAbsolute, join, relative } from "@amalgam/base/platform/paths";
import { normalizePath } from "./paths.ts";

function pathBelow(root: string, absolute: string): string | undefined {
  if (absolute === root) return "";
  const prefix = root.endsWith("/") ? root : `${root}/`;
  if (absolute.startsWith(prefix)) return absolute.slice(prefix.length);
  // The root may have been reached through a symbolic link.
  const rootStats = statIfExists(root);
  for (let folder = absolute; ; folder = dirname(folder)) {
    const stats = statIfExists(folder);
    if (stats && stats.ino === rootStats?.ino && stats.dev === rootStats.dev)
      return relative(folder, absolute);
    if (folder === dirname(folder)) return undefined;
  }
}

/** The path from the root for a name that the user gave in the absolute folder `cwd`. */
export function canonicalPath(root: string, cwd: string, name: string): string {
  const from = (folder: string) =>
    pathBelow(root, normalizePath(isAbsolute(name) ? name : join(folder, name)));
  const path = from(cwd);
  if (path !== undefined) return path;
  const hint = from(root) === undefined ? undefined : `consider using '--cwd ${relative(cwd, root)}'`;
  throw new HgError("abort", `${name} not under root '${root}'`, { hint });
}
