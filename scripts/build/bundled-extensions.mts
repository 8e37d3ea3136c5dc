import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The name under which the generated list is imported. */
export const BUNDLED_EXTENSIONS_MODULE = "virtual:bundled-extensions";

/**
 * The source of a module that lists the packages under `extensions/`. A package's `index.ts` is loaded when the user
 * enables it. Its `built-in.ts` is set up for every command, and is not listed as an extension.
 */
export function bundledExtensionsSource(root: string): string {
  const folder = join(root, "extensions");
  const having = (file: string) =>
    readdirSync(folder)
      .sort()
      .filter((name) => existsSync(join(folder, name, file)))
      .map((name) => ({ name, entry: JSON.stringify(join(folder, name, file)) }));
  const optional = having("src/index.ts").map(({ name, entry }) => {
    const { description } = JSON.parse(readFileSync(join(folder, name, "package.json"), "utf8"));
    return `{ ...${JSON.stringify({ name, description })}, load: () => import(${entry}) }`;
  });
  const builtIn = having("src/built-in.ts");
  return [
    ...builtIn.map(({ entry }, index) => `import builtIn${index} from ${entry};`),
    `export const builtIn = [${builtIn.map((_, index) => `builtIn${index}`).join(", ")}];`,
    `export const bundled = [${optional.join(",\n")}];`,
  ].join("\n");
}
