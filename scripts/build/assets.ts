import { copyFileSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";

/**
 * Copies each file that the code names with `require.resolve()` to `vendor/`, and points the code there.
 * @param sources The files that the code was made from.
 */
export function shipAssets(code: string, sources: readonly string[], dist: string): string {
  return code.replace(/__require\.resolve\(("[^"]+")\)/g, (_call, quoted: string) => {
    const importer = sources.find((source) => readFileSync(source, "utf8").includes(quoted));
    if (!importer) throw new Error(`cannot tell which module asks for ${quoted}`);
    const file = createRequire(importer).resolve(JSON.parse(quoted));
    copyFileSync(file, join(dist, "vendor", basename(file)));
    return `(__dirname+${JSON.stringify(`/vendor/${basename(file)}`)})`;
  });
}
