// Places for files that do not outlast the command.
import { mkdtempSync } from "node:fs";
import { toText } from "../bytes.ts";
import { isSystemError } from "../system-errors.ts";
import type { Environment } from "../ui.ts";
import { openFile } from "./descriptors.ts";
import { removeFile, temporaryName } from "./files.ts";
import { removeTree } from "./folders.ts";
import { fromSystem, IS_WINDOWS, join, normalize, systemPath, toSystem } from "./paths.ts";

function tmpdir(): string {
  const system: typeof import("node:os") = require("node:os");
  return system.tmpdir();
}

/** Where this user wants temporary files, or this process if there is no user at hand. */
export function temporaryRoot(env?: Environment): string {
  if (IS_WINDOWS) return normalize(env?.TMPDIR || env?.TEMP || env?.TMP || fromSystem(tmpdir()));
  return env ? env.TMPDIR || "/tmp" : tmpdir();
}

/** Makes a folder in `parent` that only we can enter, with a name that starts with `prefix`. */
export function makeTemporaryFolder(parent: string, prefix: string): string {
  if (IS_WINDOWS) return normalize(fromSystem(mkdtempSync(toSystem(join(parent, prefix)))));
  // Node takes bytes here as it does everywhere, though its types do not say so.
  return toText(mkdtempSync(systemPath(join(parent, prefix)) as string, "buffer"));
}

export function withTemporaryFolder<Result>(
  parent: string,
  prefix: string,
  use: (folder: string) => Result,
): Result {
  const folder = makeTemporaryFolder(parent, prefix);
  try {
    return use(folder);
  } finally {
    removeTree(folder);
  }
}

/** Opens a file that vanishes when it is closed or the process ends: in `folder`, if we may write there. */
export function openNamelessFile(folder?: string): number {
  const path = `${folder ?? temporaryRoot()}/${temporaryName()}`;
  try {
    const descriptor = openFile(path, "wx+", 0o600);
    removeFile(path);
    return descriptor;
  } catch (error) {
    if (folder !== undefined && isSystemError(error, "EACCES", "EROFS", "EPERM")) return openNamelessFile();
    throw error;
  }
}
