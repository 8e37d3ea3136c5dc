// Compiles the modules that the entry points reach, each by itself.
import { readFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, join } from "node:path";
import { transform } from "esbuild";
import { BUNDLED_EXTENSIONS_MODULE, bundledExtensionsSource } from "./bundled-extensions.mts";
import { type Binding, parseModule, renamings } from "./module-syntax.ts";

export const TARGET = "node20.19";

/** In compiled code, a use of the imported name `x` reads `__imported_x`. */
export const IMPORTED = /\b__imported_([\w$]+)/g;
/** `import("…")`, `require("…")` or `require.resolve("…")`. */
export const LOADING_CALL = /\b(import|__require(?:\.resolve)?)\("([^"]+)"\)/g;
const OUR_SPECIFIER = /^(\.|\/|@amalgam\/|amalgam-hg(\/|$))/;
const EXPORTS = /export\{([^}]*)\};\s*$/;

export interface CompiledModule {
  readonly code: string;
  readonly imports: ReadonlyMap<string, Binding>;
  /** The expression for each exported name. */
  readonly exports: ReadonlyMap<string, string>;
  /** The specifiers of the modules whose every name it exports too. */
  readonly forwarded: readonly string[];
  /** The file for each specifier. Libraries and Node's own modules stand for themselves. */
  readonly resolved: ReadonlyMap<string, string>;
}

function isOurs(file: string): boolean {
  return file.endsWith(".ts") || file === BUNDLED_EXTENSIONS_MODULE;
}

export class ModuleGraph {
  /** By file. */
  readonly modules = new Map<string, CompiledModule>();
  /** The libraries that the modules use, each with the folder of one that does. */
  readonly libraries = new Map<string, string>();
  /** The files that `require.resolve()` names. */
  readonly assets = new Set<string>();
  private readonly started = new Set<string>();
  private readonly resolutions = new Map<string, string>();

  constructor(
    private readonly root: string,
    private readonly constants: Readonly<Record<string, string>>,
  ) {}

  async add(file: string): Promise<void> {
    if (this.started.has(file) || !isOurs(file)) return;
    this.started.add(file);
    const compiled = await this.compile(file);
    this.modules.set(file, compiled);
    await Promise.all([...compiled.resolved.values()].map((other) => this.add(other)));
  }

  private async compile(file: string): Promise<CompiledModule> {
    const source =
      file === BUNDLED_EXTENSIONS_MODULE ? bundledExtensionsSource(this.root) : readFileSync(file, "utf8");
    const { body, imports, listedExports, forwarded } = parseModule(source);
    const markers = Object.fromEntries([...imports.keys()].map((local) => [local, `__imported_${local}`]));
    const { code } = await transform(body, {
      loader: "ts",
      sourcefile: file,
      format: "esm",
      target: TARGET,
      minifyWhitespace: true,
      define: { ...this.constants, ...markers, require: "__require" },
    });
    const exports = new Map([
      ...renamings(EXPORTS.exec(code)?.[1] ?? "").map(([local, name]) => [name, local] as const),
      ...[...listedExports].map(
        ([name, local]) => [name, imports.has(local) ? markers[local] : local] as const,
      ),
    ]);
    const specifiers = [
      ...forwarded,
      ...[...imports.values()].map((binding) => binding.specifier),
      ...[...code.matchAll(LOADING_CALL)].map((call) => call[2]),
    ];
    const resolved = new Map(specifiers.map((specifier) => [specifier, this.resolve(specifier, file)]));
    return { code: code.replace(EXPORTS, ""), imports, exports, forwarded, resolved };
  }

  private resolve(specifier: string, importer: string): string {
    if (isBuiltin(specifier) || specifier === BUNDLED_EXTENSIONS_MODULE) return specifier;
    const from = importer === BUNDLED_EXTENSIONS_MODULE ? join(this.root, "package.json") : importer;
    const isAsset = specifier.endsWith(".wasm");
    if (!isAsset && !OUR_SPECIFIER.test(specifier)) {
      this.libraries.set(specifier, dirname(from));
      return specifier;
    }
    const key = `${specifier.startsWith(".") ? dirname(from) : from.split("/src/")[0]}\0${specifier}`;
    try {
      const file = this.resolutions.get(key) ?? createRequire(from).resolve(specifier);
      this.resolutions.set(key, file);
      if (isAsset) this.assets.add(file);
      return file;
    } catch (cause) {
      throw new Error(`${importer}: could not resolve "${specifier}"`, { cause });
    }
  }
}
