import { expandPath } from "@amalgam/base/platform/expand-path";
import { statIfExists } from "@amalgam/base/platform/files";
import { globalPackageFolder, installationFolder } from "@amalgam/base/platform/installation";
import { basename, dirname, isAbsolute, join, resolve, splitPathList } from "@amalgam/base/platform/paths";
import type { Environment } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import type { Plugin } from "../host/plugin-host.ts";
import { entryFile, findPackage, moduleFolders, packageEntry, readManifest } from "../modules/packages.ts";
import type { EnabledExtension } from "./enabled.ts";
import type { Catalog, FoundExtension, Sources } from "./sources.ts";

const PYTHON = "it is a Python extension, and Amalgam runs only JavaScript and TypeScript ones";

/** Where `npm install --global` puts packages: beside this program, or under npm's prefix. */
function globalFolders(env: Environment): string[] {
  const prefix = env.npm_config_prefix ?? env.NPM_CONFIG_PREFIX;
  return [
    ...splitPathList(env.NODE_PATH ?? "").filter((folder) => isAbsolute(folder)),
    ...(prefix ? [globalPackageFolder(prefix)] : []),
    globalPackageFolder(),
    ...[dirname(installationFolder())].filter((folder) => basename(folder) === "node_modules"),
  ];
}

/**
 * Beside the hgrc, but not above it: the folder above a repository's is its working copy, whose files may have
 * come from anyone.
 */
export function packageFolders(config: Config, section: string, key: string): string[] {
  const hgrcFolder = config.folderOfFile(section, key);
  return [
    ...(hgrcFolder ? moduleFolders(hgrcFolder).slice(0, 1) : []),
    ...globalFolders(config.surroundings.env),
  ];
}

function locatePackage(catalog: Catalog<never>, config: Config, { key, name }: EnabledExtension): string {
  const folders = packageFolders(config, "extensions", key);
  const found = findPackage(`amalgam-hg-${name}`, folders);
  if (found) return found;
  if (Object.hasOwn(catalog.absentExtensions, name)) {
    throw new Error("this extension of Mercurial's is not part of Amalgam");
  }
  const plain = findPackage(name, folders);
  if (plain) return plain;
  throw new Error(`no bundled extension or installed package is named '${name}' or 'amalgam-hg-${name}'`);
}

/** A relative path starts from the hgrc that has it, or else from the current folder as in Mercurial. */
function locatePath(config: Config, { key, path }: EnabledExtension): string {
  const { env, cwd } = config.surroundings;
  const candidates = [config.folderOfFile("extensions", key) ?? cwd, cwd].map((folder) =>
    resolve(folder, expandPath(path, env)),
  );
  return candidates.find((candidate) => statIfExists(candidate) ?? entryFile(candidate)) ?? candidates[0];
}

function asExtension<Host>(exported: unknown): Plugin<Host> {
  for (const candidate of [(exported as { default?: unknown } | undefined)?.default, exported]) {
    if (typeof (candidate as Partial<Plugin<Host>> | undefined)?.setup === "function")
      return candidate as Plugin<Host>;
  }
  throw new Error("its default export is not an object with a setup() function");
}

/** Loads an extension that is a file, a folder or an installed package. */
export async function findOutsideExtension<Host>(
  sources: Sources<Host>,
  config: Config,
  line: EnabledExtension,
): Promise<FoundExtension<Host>> {
  const location = line.path === "" ? locatePackage(sources.catalog, config, line) : locatePath(config, line);
  if (/\.pyc?$/.test(location) || statIfExists(join(location, "__init__.py"))) {
    // Extensions that Mercurial does not ship, such as evolve, are often enabled by the path of their source.
    const own = sources.catalog.bundled.find(({ name }) => name === line.name);
    if (!own) throw new Error(PYTHON);
    return { extension: (await own.load()).default, origin: "bundled", summary: own.description };
  }
  const nearest = entryFile(location);
  // A folder's namesake, as `tool.json` beside `tool`, is no extension.
  const file = nearest?.endsWith(".json") ? packageEntry(location) : nearest;
  if (!file) {
    throw new Error(statIfExists(location) ? `${location} has no entry file` : `${location} does not exist`);
  }
  const manifest = readManifest(location);
  const extension = asExtension<Host>((await (await sources.modules()).import(file)).exports);
  return { extension, origin: file, version: manifest?.version, summary: manifest?.description };
}
