import { toText } from "@amalgam/base/bytes";
import { sha1 } from "@amalgam/base/node-id";
import { Directory } from "@amalgam/base/platform/directory";
import { isAbsolute, join } from "@amalgam/base/platform/paths";
import { isSystemError } from "@amalgam/base/system-errors";
import type { Environment } from "@amalgam/base/ui";
import { VERSION } from "@amalgam/base/version";

const MODULE_SYNTAX = /\b(import|export)\b/;

function cacheFolder(env: Environment): Directory | undefined {
  const folder = env.XDG_CACHE_HOME || (env.HOME && join(env.HOME, ".cache"));
  return folder && isAbsolute(folder) ? new Directory(join(folder, "amalgam/compiled")) : undefined;
}

/** A cache that cannot be read or written only costs time. */
function ignoringSystemErrors<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (isSystemError(error)) return undefined;
    throw error;
  }
}

/**
 * Turns TypeScript and ES modules into CommonJS, with every line where it was. The compiler takes longer to
 * load than most commands take to run, so the result for each file is kept under a hash of its source.
 */
export function toCommonJs(source: string, file: string, env: Environment): string {
  const typed = /\.[cm]?ts$/.test(file);
  if (!typed && !MODULE_SYNTAX.test(source)) return source;
  const cache = cacheFolder(env);
  const [name, heading] = [sha1(file), `${sha1(VERSION, source)}\n`];
  const cached = ignoringSystemErrors(() => cache?.readIfExists(name));
  if (cached && toText(cached, 0, heading.length) === heading) return toText(cached, heading.length);
  const { transform }: typeof import("sucrase") = require("sucrase");
  const transforms = typed ? (["typescript", "imports"] as const) : (["imports"] as const);
  const { code } = transform(source, {
    transforms: [...transforms],
    filePath: file,
    disableESTransforms: true,
  });
  ignoringSystemErrors(() => cache?.write(name, heading + code));
  return code;
}
