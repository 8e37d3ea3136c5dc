import { copyFileSync, mkdirSync, readFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { basename, join } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { BUNDLED_EXTENSIONS_MODULE, bundledExtensionsSource } from "./bundled-extensions.ts";

const COMMON: BuildOptions = {
  bundle: true,
  platform: "node",
  format: "cjs",
  target: "node20.19",
  minifyWhitespace: true,
  lineLimit: 200,
  logLevel: "warning",
  outExtension: { ".js": ".cjs" },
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
 * its own under `vendor/`. A file named by `require.resolve()` is copied there.
 */
function librariesOnDemand(dist: string, libraries: Record<string, string>): Plugin {
  return {
    name: "libraries-on-demand",
    setup(esbuild) {
      esbuild.onResolve({ filter: /.*/ }, ({ kind, path, importer }) => {
        if (kind !== "require-call" && kind !== "require-resolve") return undefined;
        if (importer.includes("node_modules") || isBuiltin(path) || path.startsWith("@amalgam/")) {
          return undefined;
        }
        const file = createRequire(importer).resolve(path);
        if (kind === "require-resolve") {
          copyFileSync(file, join(dist, "vendor", basename(file)));
          return { path: `./vendor/${basename(file)}`, external: true };
        }
        const name = path.replace(/^@/, "").replace(/\W+/g, "-");
        libraries[name] = file;
        return { path: `./vendor/${name}.cjs`, external: true };
      });
    },
  };
}

/** Writes the program, its launcher and its on-demand libraries to `dist`. */
export async function bundle(root: string, dist: string): Promise<void> {
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const libraries: Record<string, string> = {};
  mkdirSync(join(dist, "vendor"), { recursive: true });
  await build({
    ...COMMON,
    entryPoints: {
      amalgam: join(root, "packages/cli/src/program.ts"),
      launch: join(root, "packages/cli/src/launch.ts"),
    },
    outdir: dist,
    define: { AMALGAM_VERSION: JSON.stringify(version), AMALGAM_BUILD: `"${Date.now().toString(36)}"` },
    plugins: [bundledExtensions(root), librariesOnDemand(dist, libraries)],
  });
  await build({ ...COMMON, entryPoints: libraries, outdir: join(dist, "vendor"), minify: true });
}
