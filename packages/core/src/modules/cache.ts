// The compilers take longer to load than most commands take to run, so each file's result is kept. An entry is a
// line with a hash of all that it was made from, and then the `CompiledModule` as JSON.
import { toText } from "@amalgam/base/bytes";
import { sha1 } from "@amalgam/base/node-id";
import { Directory } from "@amalgam/base/platform/directory";
import { readFile } from "@amalgam/base/platform/files";
import { privateCacheFolder } from "@amalgam/base/platform/private-cache";
import { isSystemError } from "@amalgam/base/system-errors";
import type { Environment } from "@amalgam/base/ui";
import { VERSION } from "@amalgam/base/version";
import { asScript, type CompiledModule, compile } from "./compile.ts";
import { nearestTsconfig } from "./typescript.ts";

const FORMAT = "2";

/** A cache that cannot be read or written only costs time. */
function ignoringSystemErrors<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (isSystemError(error)) return undefined;
    throw error;
  }
}

export function compileWithCache(source: string, file: string, env: Environment): CompiledModule {
  const script = asScript(source, file);
  if (script) return script;
  const folder = ignoringSystemErrors(() => privateCacheFolder("amalgam/compiled", env));
  if (!folder) return compile(source, file);
  const tsconfig = /\s@\w/.test(source) ? nearestTsconfig(file) : undefined;
  const heading = `${sha1(FORMAT, VERSION, source, tsconfig ? readFile(tsconfig) : "")}\n`;
  const [cache, name] = [new Directory(folder), sha1(file)];
  const entry = toText(ignoringSystemErrors(() => cache.readIfExists(name)) ?? new Uint8Array());
  if (entry.startsWith(heading) && entry.endsWith("}\n")) return JSON.parse(entry.slice(heading.length));
  const compiled = compile(source, file);
  ignoringSystemErrors(() => cache.write(name, `${heading}${JSON.stringify(compiled)}\n`));
  return compiled;
}
