import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { join, relative } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { shipAssets } from "./assets.ts";
import { BUNDLED_EXTENSIONS_MODULE, bundledExtensionsSource } from "./bundled-extensions.ts";
import { linkChunks } from "./chunks.ts";

const COMMON: BuildOptions = {
  bundle: true,
  platform: "node",
  target: "node20.19",
  minifyWhitespace: true,
  logLevel: "warning",
};

function bundledExtensions(root: string): Plugin {
  return {
    name: "bundled-extensions",
    setup(esbuild) {
      const filter = new RegExp(`^${BUNDLED_EXTENSIONS_MODULE}$`);
      esbuild.onResolve({ filter }, ({ path }) => ({ path, namespace: "generated" }));
      esbuild.onLoad({ filter, namespace: "generated" }, () => ({
        contents: bundledExtensionsSource(root),
        resolveDir: root,
      }));
    },
  };
}

/**
 * Keeps libraries that our source loads with `require()` out of the start-up bundle: each becomes a file of
 * its own under `vendor/`.
 */
function librariesOnDemand(libraries: Record<string, string>): Plugin {
  return {
    name: "libraries-on-demand",
    setup(esbuild) {
      esbuild.onResolve({ filter: /.*/ }, ({ kind, path, importer }) => {
        if (kind !== "require-call") return undefined;
        if (importer.includes("node_modules") || isBuiltin(path)) return undefined;
        if (path.startsWith("@amalgam/") || path.endsWith(".ts")) {
          return { errors: [{ text: "load our own modules with import or `await import()`" }] };
        }
        const file = createRequire(importer).resolve(path);
        const name = path.replace(/^@/, "").replace(/\W+/g, "-");
        libraries[name] = file;
        return { path: `./vendor/${name}.cjs`, external: true };
      });
    },
  };
}

/** commander loads these for features that we never use, and node:child_process alone takes milliseconds. */
function lightCommander(): Plugin {
  const standIns: Record<string, string> = {
    "node:process": "module.exports = process;",
    "node:child_process": 'exports.spawn = (...args) => require("node:child_process").spawn(...args);',
  };
  return {
    name: "light-commander",
    setup(esbuild) {
      esbuild.onResolve({ filter: /^node:(child_)?process$/ }, ({ path, importer }) =>
        importer.includes("/commander/") ? { path, namespace: "stand-in" } : undefined,
      );
      esbuild.onLoad({ filter: /.*/, namespace: "stand-in" }, ({ path }) => ({ contents: standIns[path] }));
    },
  };
}

/** In the order that packages/cli/src/chunks.ts expects. */
const ENTRY_POINTS = ["packages/cli/src/main.ts", "packages/sdk/src/index.ts", "packages/sdk/src/testing.ts"];

async function buildProgram(root: string, dist: string, libraries: Record<string, string>): Promise<Buffer> {
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const { outputFiles, metafile } = await build({
    ...COMMON,
    entryPoints: ENTRY_POINTS,
    absWorkingDir: root,
    outdir: dist,
    entryNames: "[name]-[hash]",
    format: "esm",
    splitting: true,
    write: false,
    metafile: true,
    define: { AMALGAM_VERSION: JSON.stringify(version) },
    plugins: [bundledExtensions(root), lightCommander(), librariesOnDemand(libraries)],
  });
  const chunks = outputFiles.map(({ path, text }) => {
    const { inputs, imports, entryPoint } = metafile.outputs[relative(root, path)];
    const sources = Object.keys(inputs)
      .filter((input) => input.endsWith(".ts"))
      .map((input) => join(root, input));
    const entry = ENTRY_POINTS.indexOf(entryPoint ?? "");
    return {
      path,
      sources,
      imports,
      code: shipAssets(text, sources, dist),
      rank: entry < 0 ? ENTRY_POINTS.length : entry,
    };
  });
  return linkChunks(chunks.sort((left, right) => left.rank - right.rank));
}

/** Writes the program, its launcher, the root of its library and its on-demand libraries to `dist`. */
export async function bundle(root: string, dist: string): Promise<void> {
  const libraries: Record<string, string> = {};
  mkdirSync(join(dist, "vendor"), { recursive: true });
  const program = await buildProgram(root, dist, libraries);
  writeFileSync(join(dist, "program.dat"), program);
  const commonJs: BuildOptions = {
    ...COMMON,
    format: "cjs",
    lineLimit: 200,
    outExtension: { ".js": ".cjs" },
  };
  await build({
    ...commonJs,
    entryPoints: {
      amalgam: join(root, "packages/cli/src/program.ts"),
      launch: join(root, "packages/cli/src/launch.ts"),
    },
    outdir: dist,
    define: { AMALGAM_BUILD: `"${createHash("sha1").update(program).digest("hex").slice(0, 12)}"` },
  });
  await build({ ...commonJs, entryPoints: libraries, outdir: join(dist, "vendor"), minify: true });
}
