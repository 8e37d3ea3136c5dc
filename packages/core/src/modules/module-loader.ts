import { readFile, realPath } from "@amalgam/base/platform/files";
import { dirname, nativePath, toSystem } from "@amalgam/base/platform/paths";
import type { Environment } from "@amalgam/base/ui";
import { decodeUserFile } from "@amalgam/base/user-files";
import { messageOf } from "../host/blame.ts";
import { compileWithCache } from "./cache.ts";
import type { CompiledModule } from "./compile.ts";
import { nodeRequire, resolveImport, type Target, urlOfImport } from "./resolve.ts";
import { moduleFunction, sourceError } from "./syntax.ts";

interface Module {
  readonly file: string;
  readonly compiled: CompiledModule;
  /** What the code knows as `module`. */
  readonly own: { exports: unknown };
  /** Settles once it has run, if that takes waiting. */
  ready?: Promise<void>;
}

/** Only `import` can load a module that has `await` outside a function. */
export class ModuleWaits extends Error {}

function asNamespace(exported: unknown): unknown {
  const { __esModule, [Symbol.toStringTag]: tag } = Object(exported);
  return __esModule || tag === "Module" ? exported : { ...Object(exported), default: exported };
}

/**
 * Runs the code of outside extensions and hooks. Node's own loader would not do on every supported version:
 * it cannot read TypeScript, nor be told that `amalgam-hg` is the running program, nor see that a file has changed
 * since a server started. The libraries that an extension depends on are left to Node.
 */
export class ModuleLoader {
  private readonly modules = new Map<string, Module>();

  constructor(
    private readonly provided: Readonly<Record<string, object>>,
    private readonly env: Environment,
  ) {}

  /** The exports of a file, which is run once. */
  require(path: string): unknown {
    return this.requireTarget({ name: realPath(path), isOurs: true });
  }

  /** The same, for a file that may wait at its top level, or import one that does. */
  async import(path: string): Promise<{ readonly exports: unknown }> {
    const target = { name: realPath(path), isOurs: true };
    await this.prepare(target, []);
    return { exports: this.requireTarget(target) };
  }

  private requireTarget({ name, isOurs }: Target): unknown {
    if (Object.hasOwn(this.provided, name)) return this.provided[name];
    const known = this.modules.get(name);
    if (known) return known.own.exports;
    if (!isOurs || !/\.[cm]?[jt]s$/.test(name)) {
      try {
        return nodeRequire(process.execPath)(toSystem(name));
      } catch (error) {
        if ((error as { code?: string } | undefined)?.code !== "ERR_REQUIRE_ASYNC_MODULE") throw error;
        throw new ModuleWaits(`${name} has await outside a function, so it needs import and not require`);
      }
    }
    const module = this.read(name);
    try {
      if (module.compiled.waits)
        throw new ModuleWaits(`${name} has await outside a function, so it needs import and not require`);
      for (const target of this.importsOf(module)) this.requireTarget(target);
      this.run(module);
    } catch (error) {
      this.modules.delete(name);
      throw error;
    }
    return module.own.exports;
  }

  /** Runs a module after its imports. One of the `importers` is running already, and closes a circle. */
  private async prepare(target: Target, importers: readonly string[]): Promise<void> {
    const { name, isOurs } = target;
    const known = this.modules.get(name);
    if (known) return importers.includes(name) ? undefined : known.ready;
    try {
      if (!isOurs || !/\.[cm]?[jt]s$/.test(name)) return void this.requireTarget(target);
    } catch (error) {
      if (!(error instanceof ModuleWaits)) throw error;
    }
    const module = this.read(name);
    const runInOrder = async () => {
      for (const imported of this.importsOf(module)) await this.prepare(imported, [...importers, name]);
      await this.run(module);
    };
    module.ready = runInOrder().catch((error: unknown) => {
      this.modules.delete(name);
      throw error;
    });
    return module.ready;
  }

  private read(file: string): Module {
    const source = decodeUserFile(readFile(file), file).replace(/^#!/, "//");
    const module = { file, compiled: compileWithCache(source, file, this.env), own: { exports: {} } };
    this.modules.set(file, module);
    return module;
  }

  private importsOf({ file, compiled }: Module): Target[] {
    return compiled.imports.map(([specifier, line]) => {
      try {
        return resolveImport(specifier, file, this.provided);
      } catch (error) {
        throw sourceError(file, line, messageOf(error));
      }
    });
  }

  private run({ file, compiled, own }: Module): unknown {
    const find = (specifier: unknown) => resolveImport(String(specifier), file, this.provided);
    const requireHere = Object.assign(
      (specifier: string) => this.requireTarget(find(specifier)),
      nodeRequire(file),
    );
    const importHere = async (specifier: unknown) => {
      const target = find(specifier);
      await this.prepare(target, [file]);
      return asNamespace(this.requireTarget(target));
    };
    const resolve = (specifier: string) => urlOfImport(specifier, file, this.provided);
    const [filename, folder] = [file, dirname(file)].map((path) => toSystem(nativePath(path)));
    const meta = { url: resolve(file), filename, dirname: folder, resolve };
    const asCommonJs = [own.exports, requireHere, own, filename, folder];
    const body = moduleFunction(compiled.code, filename);
    return body.call(own.exports, ...asCommonJs, own.exports, requireHere, importHere, meta);
  }
}
