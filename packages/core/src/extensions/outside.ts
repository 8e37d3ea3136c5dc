import { basename, dirname, join, resolve } from "node:path";
import { statIfExists } from "@amalgam/base/files";
import type { Environment } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import { expandPath } from "@amalgam/config/expand-path";
import type { Extension } from "../api/host.ts";
import { installationFolder } from "../installation.ts";
import type { Runtime } from "../runtime.ts";
import type { EnabledExtension } from "./enabled.ts";
import type { FoundExtension } from "./load.ts";
import { entryFile, findPackage, moduleFolders, readManifest } from "./packages.ts";

const PYTHON = "it is a Python extension, and Amalgam runs only JavaScript and TypeScript ones";

/** Where `npm install --global` puts packages: beside this program, or under npm's prefix. */
function globalFolders(env: Environment): string[] {
  const prefixes = [env.npm_config_prefix ?? env.NPM_CONFIG_PREFIX, dirname(dirname(process.execPath))];
  return [
    ...(env.NODE_PATH?.split(":").filter((folder) => folder.startsWith("/")) ?? []),
    ...prefixes.flatMap((prefix) => (prefix ? [join(prefix, "lib/node_modules")] : [])),
    ...[dirname(installationFolder())].filter((folder) => basename(folder) === "node_modules"),
  ];
}

/**
 * Beside the hgrc, but not above it: the folder above a repository's is its working copy, whose files may have
 * come from anyone.
 */
function locatePackage(runtime: Runtime, config: Config, { key, name }: EnabledExtension): string {
  const hgrcFolder = config.folderOfFile("extensions", key);
  const folders = [
    ...(hgrcFolder ? moduleFolders(hgrcFolder).slice(0, 1) : []),
    ...globalFolders(runtime.request.env),
  ];
  const found = findPackage(`amalgam-hg-${name}`, folders);
  if (found) return found;
  if (Object.hasOwn(runtime.program.absentExtensions, name)) {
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

function asExtension(exported: unknown): Extension {
  for (const candidate of [(exported as { default?: unknown } | undefined)?.default, exported]) {
    if (typeof (candidate as Partial<Extension> | undefined)?.setup === "function")
      return candidate as Extension;
  }
  throw new Error("its default export is not an object with a setup() function");
}

/** Loads an extension that is a file, a folder or an installed package. */
export async function findOutsideExtension(
  runtime: Runtime,
  config: Config,
  line: EnabledExtension,
): Promise<FoundExtension> {
  const location = line.path === "" ? locatePackage(runtime, config, line) : locatePath(config, line);
  if (/\.pyc?$/.test(location) || statIfExists(join(location, "__init__.py"))) throw new Error(PYTHON);
  const file = entryFile(location);
  if (!file) {
    throw new Error(statIfExists(location) ? `${location} has no entry file` : `${location} does not exist`);
  }
  const manifest = readManifest(location);
  const extension = asExtension((await runtime.modules()).load(file));
  return { extension, origin: file, version: manifest?.version, summary: manifest?.description };
}
