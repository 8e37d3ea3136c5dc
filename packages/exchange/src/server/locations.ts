// Which repository a URL's path names.

import { expandPath } from "@amalgam/base/platform/expand-path";
import { join, resolve } from "@amalgam/base/platform/paths";
import type { Config } from "@amalgam/config/config";
import { isRepositoryRoot } from "@amalgam/repo/storage/layout";
import type { Mount } from "./pages.ts";

/** Takes a path with no slash at either end. Gives the repository there, and what is left of the path. */
export type Locate = (path: string) => { readonly root: string; readonly rest: string } | undefined;

export function locateOnly(root: string): Locate {
  return (path) => ({ root, rest: path });
}

export function underPrefix(prefix: string, locate: Locate): Locate {
  if (prefix === "") return locate;
  return (path) => (`${path}/`.startsWith(`${prefix}/`) ? locate(path.slice(prefix.length + 1)) : undefined);
}

/** @param nested Whether a repository inside another's working copy counts. */
function locateBelow(folder: string, nested: boolean): Locate {
  return (path) => {
    const segments = path.split("/").filter(Boolean);
    const invalid = segments.findIndex((segment) => /^(\.\.?|\.hg)$|[\0\\]/i.test(segment));
    const depths = Array.from({ length: (invalid < 0 ? segments.length : invalid) + 1 }, (_, depth) => depth);
    const rootAt = (depth: number) => join(folder, ...segments.slice(0, depth));
    const depth = (nested ? depths.reverse() : depths).find((candidate) =>
      isRepositoryRoot(rootAt(candidate)),
    );
    return depth === undefined ? undefined : { root: rootAt(depth), rest: segments.slice(depth).join("/") };
  };
}

/** Also finds `.hg/patches` in a repository that `locate` finds. Nothing else under `.hg` has a URL. */
function withQueues(locate: Locate): Locate {
  return (path) => {
    const found = locate(path);
    const [queue, rest = ""] = /^\.hg\/patches(?:\/(.*))?$/s.exec(found?.rest ?? "") ?? [];
    const root = found && queue && join(found.root, ".hg", "patches");
    return root && isRepositoryRoot(root) ? { root, rest } : found;
  };
}

/**
 * `[paths]` maps a URL path to a repository, or with a final `*` or `**` to those under a folder.
 * @param server All of the server's settings, which say whether mq is enabled.
 */
export function mountsIn(config: Config, server = config): Mount[] {
  const { cwd, env } = config.surroundings;
  const trimmed = (name: string) => name.replace(/^\/+|\/+$/g, "");
  const paths = config.items("paths").map(([name, written]): Mount => {
    const [, folder = written, stars] = /^(?:(.*)\/)?(\*\*?)$/.exec(written) ?? [];
    const path = resolve(cwd, expandPath(stars && folder === written ? "." : folder, env));
    return { name: trimmed(name), folder: path, reach: stars === "**" ? "nested" : stars ? "below" : "one" };
  });
  const collections = config.items("collections").map(([prefix, written]): Mount => {
    const name = written.startsWith(prefix) ? written.slice(prefix.length) : written;
    return { name: trimmed(name), folder: resolve(cwd, written), reach: "below" };
  });
  const hasQueues = server
    .items("extensions")
    .some(([name, path]) => /^(hgext[./])?mq$/.test(name) && !path.startsWith("!"));
  const mounts = [...paths, ...collections];
  return hasQueues ? mounts.map((mount) => ({ ...mount, hasQueues })) : mounts;
}

export function locateAmong(mounts: readonly Mount[]): Locate {
  const entries = mounts.map(({ name, folder, reach, hasQueues }): [string, Locate] => {
    if (reach === "one") return [name, locateOnly(folder)];
    const locate = locateBelow(folder, reach === "nested");
    return [name, hasQueues ? withQueues(locate) : locate];
  });
  const longestFirst = entries.sort(([left], [right]) => right.length - left.length);
  return (path) => longestFirst.map(([prefix, locate]) => underPrefix(prefix, locate)(path)).find(Boolean);
}
