import { readFile, realPath } from "@amalgam/base/platform/files";
import { dirname, resolve } from "@amalgam/base/platform/paths";
import type { Environment } from "@amalgam/base/ui";
import { decodeUserFile } from "@amalgam/base/user-files";
import { messageOf } from "../host/blame.ts";
import { toCommonJs } from "./compile.ts";
import { entryFile, findPackage, moduleFolders, packageEntry, readManifest } from "./packages.ts";

const PARAMETERS = ["exports", "require", "module", "__filename", "__dirname", "__importMeta"];

function compileModule(code: string, file: string): (...args: unknown[]) => void {
  const { compileFunction }: typeof import("node:vm") = require("node:vm");
  try {
    return compileFunction(code, PARAMETERS, { filename: file }) as (...args: unknown[]) => void;
  } catch (error) {
    const patched = code.replace(/\bimport\.meta\b/g, "__importMeta");
    if (messageOf(error).includes("import.meta") && patched !== code) return compileModule(patched, file);
    if (!messageOf(error).includes("await is only valid")) throw error;
    throw new Error(`${file} has await outside a function, which an extension cannot use`);
  }
}

/**
 * Runs the code of outside extensions and hooks. Node's own loader would not do on every supported version:
 * it cannot read TypeScript, nor be told that `amalgam-hg` is the running program. The libraries that an
 * extension depends on are left to Node.
 */
export class ModuleLoader {
  private readonly modules = new Map<string, { exports: unknown }>();

  constructor(
    private readonly provided: Readonly<Record<string, object>>,
    private readonly env: Environment,
  ) {}

  /** The exports of a file, which is run once. */
  load(path: string): unknown {
    const file = realPath(path);
    const known = this.modules.get(file);
    if (known) return known.exports;
    const module = { exports: {} };
    this.modules.set(file, module);
    try {
      this.run(file, module);
    } catch (error) {
      this.modules.delete(file);
      throw error;
    }
    return module.exports;
  }

  private run(file: string, module: { exports: unknown }): void {
    const { createRequire }: typeof import("node:module") = require("node:module");
    const { pathToFileURL }: typeof import("node:url") = require("node:url");
    const native = createRequire(file);
    if (!/\.[cm]?[jt]s$/.test(file)) {
      module.exports = native(file);
      return;
    }
    const code = toCommonJs(decodeUserFile(readFile(file), file).replace(/^#!/, "//"), file, this.env);
    const ownRequire = Object.assign((name: string) => this.resolveAndLoad(name, file, native), native);
    const meta = { url: pathToFileURL(file).href, filename: file, dirname: dirname(file) };
    compileModule(code, file).call(
      module.exports,
      module.exports,
      ownRequire,
      module,
      file,
      dirname(file),
      meta,
    );
  }

  private resolveAndLoad(name: string, importer: string, native: NodeJS.Require): unknown {
    if (Object.hasOwn(this.provided, name)) return this.provided[name];
    if (/^\.{0,2}\/|^\.{1,2}$/.test(name)) {
      const file = entryFile(resolve(dirname(importer), name));
      if (!file) throw new Error(`cannot find '${name}', which ${importer} imports`);
      return this.load(file);
    }
    const { isBuiltin }: typeof import("node:module") = require("node:module");
    const [, packageName = name, subpath = ""] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(name) ?? [];
    if (isBuiltin(name) || name.startsWith("#")) return native(name);
    const folder = findPackage(packageName, moduleFolders(dirname(importer)));
    if (!folder) throw new Error(`cannot find the package '${packageName}', which ${importer} imports`);
    const { dependencies, peerDependencies } = readManifest(folder) ?? {};
    const entry = packageEntry(folder, `.${subpath}`);
    const usesUs = Object.keys({ ...dependencies, ...peerDependencies }).some(
      (used) => used in this.provided,
    );
    if (entry && usesUs) return this.load(entry);
    try {
      return native(name);
    } catch (error) {
      if (entry && (error as { code?: string }).code === "ERR_PACKAGE_PATH_NOT_EXPORTED")
        return native(entry);
      throw error;
    }
  }
}
