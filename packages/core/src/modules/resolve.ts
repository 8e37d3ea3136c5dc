// What an `import` or a `require` in outside code stands for.
import { realPath } from "@amalgam/base/platform/files";
import { dirname, fromSystem, isAbsolute, resolve, toSystem } from "@amalgam/base/platform/paths";
import {
  entryFile,
  findPackage,
  moduleFolders,
  packageEntry,
  readManifest,
  splitSpecifier,
} from "./packages.ts";

export interface Target {
  /** A file's real path, or the name of a module that is provided or is Node's own. */
  readonly name: string;
  /** Whether it is for our loader to run, and not for Node's. */
  readonly isOurs: boolean;
}

const RELATIVE = /^\.{1,2}(\/|$)/;

export function nodeRequire(importer: string): NodeJS.Require {
  const { createRequire }: typeof import("node:module") = require("node:module");
  return createRequire(toSystem(importer));
}

function resolvedByNode(specifier: string, importer: string): string | undefined {
  try {
    return fromSystem(nodeRequire(importer).resolve(specifier));
  } catch {
    return undefined;
  }
}

export function resolveImport(specifier: string, importer: string, provided: object): Target {
  const { isBuiltin }: typeof import("node:module") = require("node:module");
  const { fileURLToPath }: typeof import("node:url") = require("node:url");
  if (Object.hasOwn(provided, specifier) || isBuiltin(specifier)) return { name: specifier, isOurs: false };
  const path = fromSystem(specifier.startsWith("file:") ? fileURLToPath(specifier) : specifier);
  if (RELATIVE.test(path) || isAbsolute(path)) {
    const file = [path, path.replace(/[?#].*/, "")]
      .map((each) => entryFile(resolve(dirname(importer), each)))
      .find(Boolean);
    if (!file) throw new Error(`cannot find '${specifier}'`);
    return { name: realPath(file), isOurs: true };
  }
  const [packageName, subpath] = splitSpecifier(specifier);
  const folder = findPackage(packageName, moduleFolders(dirname(importer)));
  const { dependencies, peerDependencies } = (folder && readManifest(folder)) || {};
  const usesUs = Object.keys({ ...dependencies, ...peerDependencies }).some((used) => used in provided);
  const entry = folder && packageEntry(folder, subpath);
  const file = (usesUs && entry) || (resolvedByNode(specifier, importer) ?? entry);
  if (!file) throw new Error(`cannot find the package '${specifier}'`);
  // Without a folder, it is a name that the importer's own package.json gives to one of its files.
  return { name: realPath(file), isOurs: usesUs || !folder || file.endsWith("ts") };
}

/** For `import.meta.resolve`, where a path need not exist. */
export function urlOfImport(specifier: string, importer: string, provided: object): string {
  const { pathToFileURL }: typeof import("node:url") = require("node:url");
  if (isAbsolute(specifier)) return pathToFileURL(toSystem(specifier)).href;
  if (RELATIVE.test(specifier) || specifier.includes(":"))
    return new URL(specifier, pathToFileURL(toSystem(importer))).href;
  const { name } = resolveImport(specifier, importer, provided);
  const file = Object.hasOwn(provided, name) ? (resolvedByNode(name, importer) ?? importer) : name;
  return isAbsolute(file) ? pathToFileURL(toSystem(file)).href : `node:${file}`;
}
