import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { browserPages } from "./browser-pages.ts";
import { link } from "./link.ts";
import { ModuleGraph, TARGET } from "./modules.ts";

const COMMON_JS: BuildOptions = {
  bundle: true,
  platform: "node",
  format: "cjs",
  target: TARGET,
  minifyWhitespace: true,
  lineLimit: 200,
  logLevel: "warning",
  outExtension: { ".js": ".cjs" },
};

/** In the order that packages/cli/src/chunks.ts expects. */
const ENTRY_POINTS = [
  "packages/cli/src/main.ts",
  "packages/sdk/src/index.ts",
  "packages/sdk/src/testing.ts",
  "packages/store/src/verify/ahead.ts",
  "packages/sdk/src/hook-thread.ts",
];

/** A larger library stays a file of its own: in a command's cache it would slow the runs that do not use it. */
const LARGEST_CHUNK = 100_000;

/** Finds each library from a module that uses it, in its CommonJS form where it has one. */
function libraryEntries(folders: ReadonlyMap<string, string>): Plugin {
  return {
    name: "library-entries",
    setup(esbuild) {
      esbuild.onResolve({ filter: /^library:/ }, async ({ path }) => {
        const specifier = path.slice("library:".length);
        const resolveDir = folders.get(specifier);
        const required = await esbuild.resolve(specifier, { resolveDir, kind: "require-call" });
        return required.path
          ? required
          : esbuild.resolve(specifier, { resolveDir, kind: "import-statement" });
      });
    },
  };
}

async function buildLibraries(folders: ReadonlyMap<string, string>, vendor: string) {
  const libraries = new Map<string, string>();
  const vendored = new Map<string, string>();
  const specifiers = [...folders.keys()].sort();
  const nameOf = (specifier: string) => specifier.replace(/^@/, "").replace(/\W+/g, "-");
  const { outputFiles } = await build({
    ...COMMON_JS,
    entryPoints: Object.fromEntries(
      specifiers.map((specifier) => [nameOf(specifier), `library:${specifier}`]),
    ),
    outdir: vendor,
    minify: true,
    write: false,
    plugins: [libraryEntries(folders), browserPages],
  });
  for (const specifier of specifiers) {
    const name = `${nameOf(specifier)}.cjs`;
    const code = outputFiles.find(({ path }) => basename(path) === name)?.text ?? "";
    if (code.length <= LARGEST_CHUNK) {
      libraries.set(specifier, code);
    } else {
      vendored.set(specifier, name);
      writeFileSync(join(vendor, name), code);
    }
  }
  return { libraries, vendored };
}

async function buildProgram(root: string, vendor: string): Promise<Buffer> {
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const graph = new ModuleGraph(root, { AMALGAM_VERSION: JSON.stringify(version) });
  const entries = ENTRY_POINTS.map((path) => join(root, path));
  await Promise.all(entries.map((entry) => graph.add(entry)));
  for (const file of graph.assets) copyFileSync(file, join(vendor, basename(file)));
  const rank = (file: string) => (entries.includes(file) ? `\0${entries.indexOf(file)}` : file);
  const modules = new Map([...graph.modules].sort(([left], [right]) => (rank(left) < rank(right) ? -1 : 1)));
  return link({ modules, ...(await buildLibraries(graph.libraries, vendor)) });
}

/** Writes the program, its launcher, the root of its library, and its large libraries and assets to `dist`. */
export async function bundle(root: string, dist: string): Promise<void> {
  mkdirSync(join(dist, "vendor"), { recursive: true });
  const program = await buildProgram(root, join(dist, "vendor"));
  writeFileSync(join(dist, "program.dat"), program);
  await build({
    ...COMMON_JS,
    entryPoints: {
      amalgam: join(root, "packages/cli/src/program.ts"),
      launch: join(root, "packages/cli/src/launch.ts"),
    },
    outdir: dist,
    define: { AMALGAM_BUILD: `"${createHash("sha1").update(program).digest("hex").slice(0, 12)}"` },
  });
}
