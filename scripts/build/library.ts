// What `import "amalgam-hg"` and `import "amalgam-hg/testing"` resolve to: thin modules over the one bundle,
// and the declarations that the public entry points reach.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, posix } from "node:path";

/** Each entry point, with the function of the bundle that loads it. */
const ENTRY_POINTS = { index: "loadSdk", testing: "loadTesting" };
const SPECIFIER = /(from |import\()"([^"]+)"/g;

export function writeEntryPoints(dist: string): void {
  for (const [entry, loader] of Object.entries(ENTRY_POINTS)) {
    const commonJs = join(dist, `${entry}.cjs`);
    writeFileSync(commonJs, `module.exports = require("./amalgam.cjs").${loader}();\n`);
    const names = Object.keys(createRequire(commonJs)(commonJs)).join(", ");
    writeFileSync(
      join(dist, `${entry}.mjs`),
      `import all from "./${entry}.cjs";\nexport const { ${names} } = all;\n`,
    );
  }
}

function emitDeclarations(root: string, folder: string): void {
  const project = join(root, "packages/sdk/tsconfig.declarations.json");
  const compiler = join(root, "node_modules/typescript/bin/tsc");
  const { status, stdout } = spawnSync(process.execPath, [compiler, "-p", project, "--outDir", folder]);
  if (status !== 0) throw new Error(`could not write the declarations:\n${stdout}`);
}

/** A module's name under `dist/types`, such as `api/interfaces/host`, from its use in another. */
function resolveModule(specifier: string, importer: string): string {
  if (specifier.startsWith("@amalgam/")) return specifier.slice("@amalgam/".length);
  if (specifier.startsWith(".")) return posix.join(posix.dirname(importer), specifier.replace(/\.ts$/, ""));
  throw new Error(`the public types must stand alone, but ${importer} needs "${specifier}"`);
}

export function writeDeclarations(root: string, dist: string): void {
  const emitted = mkdtempSync(join(tmpdir(), "amalgam-types-"));
  try {
    emitDeclarations(root, emitted);
    const modules = new Set(Object.keys(ENTRY_POINTS).map((entry) => `sdk/${entry}`));
    for (const name of modules) {
      const source = readFileSync(join(emitted, `${name.replace("/", "/src/")}.d.ts`), "utf8");
      const relinked = source.replace(SPECIFIER, (_, keyword: string, specifier: string) => {
        const target = resolveModule(specifier, name);
        modules.add(target);
        return `${keyword}"./${posix.relative(posix.dirname(name), target)}.js"`;
      });
      const file = join(dist, "types", `${name}.d.ts`);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, relinked);
    }
  } finally {
    rmSync(emitted, { recursive: true, force: true });
  }
}
