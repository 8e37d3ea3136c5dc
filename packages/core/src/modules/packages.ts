// Finding the file that a path or a package name stands for. `require.resolve` would not do: it cannot see
// TypeScript files, nor packages that export only for `import`.

import { toText } from "@amalgam/base/bytes";
import { readFileIfExists, statIfExists } from "@amalgam/base/platform/files";
import { dirname, join, resolve } from "@amalgam/base/platform/paths";

export interface Manifest {
  readonly version?: string;
  readonly description?: string;
  readonly main?: string;
  readonly exports?: unknown;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly peerDependencies?: Readonly<Record<string, string>>;
}

const SUFFIXES = ["", ".js", ".mjs", ".cjs", ".ts", ".mts", ".cts", ".json"];
const CONDITIONS = ["node", "import", "require", "default"];

export function readManifest(folder: string): Manifest | undefined {
  const contents = readFileIfExists(join(folder, "package.json"));
  return contents && JSON.parse(toText(contents));
}

function exportTarget(exported: unknown): string | undefined {
  if (typeof exported === "string") return exported;
  if (typeof exported !== "object" || exported === null) return undefined;
  return Object.entries(exported)
    .filter(([key]) => Array.isArray(exported) || CONDITIONS.includes(key))
    .map(([, target]) => exportTarget(target))
    .find((target) => target !== undefined);
}

function asFile(path: string): string | undefined {
  // TypeScript has its files imported under the names that they will have once compiled.
  const candidates = [...SUFFIXES.map((suffix) => path + suffix), path.replace(/\.([cm]?)js$/, ".$1ts")];
  return candidates.find((candidate) => statIfExists(candidate)?.isFile());
}

/** The file for a package's `subpath`, such as `.` or `./extra`. */
export function packageEntry(folder: string, subpath = "."): string | undefined {
  const { exports, main } = readManifest(folder) ?? {};
  const bySubpath = Object.entries(exports ?? {}).find(([key]) => key === subpath)?.[1];
  const target = exportTarget(bySubpath ?? (subpath === "." ? exports : undefined));
  const path = join(folder, target ?? (subpath === "." ? (main ?? "index") : subpath));
  return asFile(path) ?? asFile(join(path, "index"));
}

export function entryFile(path: string): string | undefined {
  return asFile(path) ?? (statIfExists(path)?.isDirectory() ? packageEntry(path) : undefined);
}

/** The `node_modules` folders that are seen from a folder, nearest first. */
export function moduleFolders(folder: string): string[] {
  const parent = dirname(folder);
  return [resolve(folder, "node_modules"), ...(parent === folder ? [] : moduleFolders(parent))];
}

export function findPackage(name: string, folders: readonly string[]): string | undefined {
  return folders.map((folder) => join(folder, name)).find((path) => statIfExists(path)?.isDirectory());
}

/** `@team/hooks/extra` is the package `@team/hooks`, and its subpath `./extra`. */
export function splitSpecifier(specifier: string): [name: string, subpath: string] {
  const [, name = specifier, rest = ""] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) ?? [];
  return [name, `.${rest}`];
}
