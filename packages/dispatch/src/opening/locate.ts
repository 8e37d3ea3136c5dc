import { HgError } from "@amalgam/base/errors";
import { readFileIfExists, realPath, statIfExists, unlessMissing } from "@amalgam/base/platform/files";
import { hasDrive, isAbsolute, resolve } from "@amalgam/base/platform/paths";
import type { Config } from "@amalgam/config/config";
import { loadRepositoryConfig } from "@amalgam/config/load";
import { expandLocation } from "@amalgam/config/paths";
import { hidePassword, isLocal, localPath } from "@amalgam/config/url";
import type { BundleLocation } from "@amalgam/exchange/bundle-repository";
import { findRepositoryRoot, isRepositoryRoot } from "@amalgam/repo/storage/layout";

/** The repository that holds all of the paths, if there is just one. */
export function inferRoot(paths: readonly string[], cwd: string): string | undefined {
  const roots = new Set(paths.map((path) => findRepositoryRoot(resolve(cwd, path))));
  return roots.size === 1 ? [...roots][0] : undefined;
}

/** The folder that `--cwd` names. */
export function changedFolder(cwd: string, given: string): string {
  const folder = unlessMissing(() =>
    realPath(isAbsolute(given) || hasDrive(given) ? given : `${cwd}/${given}`),
  );
  if (folder && statIfExists(folder)?.isDirectory()) return folder;
  throw new HgError("abort", `${folder ? "Not a directory" : "No such file or directory"}: '${given}'`);
}

/** What `-R` stands for: a name in `[paths]` gives its location, and a `file:` URL its path. */
export function expandRepositoryOption(given: string, config: Config, warn: (text: string) => void): string {
  if (!given.includes(":") && !config.has("paths", given)) return given;
  const location = expandLocation({ config, ui: { warn } }, given);
  if (location.startsWith("bundle:")) return location;
  if (isLocal(location)) return localPath(location);
  throw new HgError("input", `repository '${hidePassword(location)}' is not local`);
}

/** Undefined unless the location is a bundle's. */
export async function bundleAt(location: string, config: Config): Promise<BundleLocation | undefined> {
  if (isRepositoryRoot(resolve(config.surroundings.cwd, location))) return undefined;
  return (await import("@amalgam/exchange/bundle-repository")).locateBundle(location, config);
}

/** The settings of the repository at a location, or of the one under a bundle. Undefined if there is none. */
export async function settingsAt(
  location: string,
  userConfig: Config,
  warn: (text: string) => void,
  bundled: readonly { readonly name: string }[],
) {
  const path = resolve(userConfig.surroundings.cwd, (await bundleAt(location, userConfig))?.base ?? location);
  if (!isRepositoryRoot(path)) return undefined;
  return settingsOfRoot(path, userConfig, warn, bundled);
}

export function settingsOfRoot(
  path: string,
  userConfig: Config,
  warn: (text: string) => void,
  bundled: readonly { readonly name: string }[],
): Config {
  const config = loadRepositoryConfig(userConfig, realPath(path), warn);
  // A requirement with the name of a bundled extension enables it, unless a setting speaks of that extension.
  const required = ["requires", "store/requires"].flatMap(
    (file) => readFileIfExists(`${path}/.hg/${file}`)?.toString().split("\n") ?? [],
  );
  // Mercurial runs this hook whether or not its extension is enabled, and servers count on that.
  if (config.items("hooks").some(([, command]) => /^python:hgext[._]acl\./.test(command)))
    required.push("acl");
  for (const { name } of bundled.filter(({ name }) => required.includes(name))) {
    if (!config.has("extensions", name) && !config.has("extensions", `hgext.${name}`))
      config.addSetting("extensions", name, "", "autoload");
  }
  return config;
}
