import type { Config } from "@amalgam/api/interfaces/config";
import { publicConfig } from "@amalgam/api/values/config";
import { decodeUserFile } from "@amalgam/base/user-files";
import { Config as Settings } from "@amalgam/config/config";
import { parseHgrc } from "@amalgam/config/grammar";

/**
 * Reads a file that has the syntax of an hgrc, such as one that is kept in the repository. `name` is what
 * errors call it. `%include` is not followed, since the file may come from anyone.
 */
export function parseConfig(contents: Uint8Array, name: string): Config {
  const settings = new Settings();
  settings.addFile(
    parseHgrc(decodeUserFile(contents, name), name).map((statement) => ({ ...statement, file: name })),
    "/",
  );
  return publicConfig(settings);
}
