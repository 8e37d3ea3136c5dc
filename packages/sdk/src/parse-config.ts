import type { Config } from "@amalgam/api/interfaces/config";
import { publicConfig } from "@amalgam/api/values/config";
import { HgError } from "@amalgam/base/errors";
import { decodeUserFile } from "@amalgam/base/user-files";
import { Config as Settings } from "@amalgam/config/config";
import { parseHgrc } from "@amalgam/config/grammar";
import type { FileStatement } from "@amalgam/config/read-file";

type Reader = (name: string) => Uint8Array | undefined;

function statementsOf(contents: Uint8Array, chain: readonly string[], read?: Reader): FileStatement[] {
  const [file] = chain;
  return parseHgrc(decodeUserFile(contents, file), file).flatMap((statement) => {
    if (statement.kind !== "include" || !read) return { ...statement, file };
    const { path: name, line } = statement;
    if (chain.includes(name))
      throw new HgError("config", `${name} includes itself`, { location: `${file}:${line}` });
    const included = read(name);
    return included ? statementsOf(included, [name, ...chain], read) : [];
  });
}

/**
 * Reads a file that has the syntax of an hgrc, such as one that is kept in the repository. `name` is what
 * errors call it. Since the file may come from anyone, `%include` is followed only through `readIncluded`, which
 * gets the path as it is written.
 */
export function parseConfig(contents: Uint8Array, name: string): Config;
export function parseConfig(
  contents: Uint8Array,
  name: string,
  readIncluded: (name: string) => Uint8Array | undefined,
): Config;
export function parseConfig(contents: Uint8Array, name: string, readIncluded?: Reader): Config {
  const settings = new Settings();
  settings.addFile(statementsOf(contents, [name], readIncluded), "/");
  return publicConfig(settings);
}
