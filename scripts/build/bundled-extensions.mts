import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The name under which the generated list is imported. */
export const BUNDLED_EXTENSIONS_MODULE = "virtual:bundled-extensions";

/** The source of a module that lists every package under `extensions/`, each loaded on demand. */
export function bundledExtensionsSource(root: string): string {
  const folder = join(root, "extensions");
  const entries = readdirSync(folder)
    .sort()
    .filter((name) => existsSync(join(folder, name, "src/index.ts")))
    .map((name) => {
      const { description } = JSON.parse(readFileSync(join(folder, name, "package.json"), "utf8"));
      const entry = JSON.stringify(join(folder, name, "src/index.ts"));
      return `{ ...${JSON.stringify({ name, description })}, load: () => import(${entry}) }`;
    });
  return `export default [${entries.join(",\n")}];`;
}
