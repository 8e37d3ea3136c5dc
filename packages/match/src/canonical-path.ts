import { HgError } from "@amalgam/base/errors";
import { isSameFile } from "@amalgam/base/platform/files";
import { dirname, relative, resolve } from "@amalgam/base/platform/paths";

function pathBelow(root: string, absolute: string): string | undefined {
  if (absolute === root) return "";
  const prefix = root.endsWith("/") ? root : `${root}/`;
  if (absolute.startsWith(prefix)) return absolute.slice(prefix.length);
  // The root may have been reached through a symbolic link, or spelled in another case.
  for (let folder = absolute; ; folder = dirname(folder)) {
    if (isSameFile(folder, root, "stat")) return relative(folder, absolute);
    if (folder === dirname(folder)) return undefined;
  }
}

/** The path from the root for a name that the user gave in the absolute folder `cwd`. */
export function canonicalPath(root: string, cwd: string, name: string): string {
  const from = (folder: string) => pathBelow(root, resolve(folder, name));
  const path = from(cwd);
  if (path !== undefined) return path;
  const hint = from(root) === undefined ? undefined : `consider using '--cwd ${relative(cwd, root)}'`;
  throw new HgError("abort", `${name} not under root '${root}'`, { hint });
}
