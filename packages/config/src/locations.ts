// Where hgrc files are looked for, lowest priority first.

import { sortedText } from "@amalgam/base/bytes";
import { expandPath } from "@amalgam/base/platform/expand-path";
import { statIfExists } from "@amalgam/base/platform/files";
import { listDirectory } from "@amalgam/base/platform/folders";
import { join, resolve, splitPathList } from "@amalgam/base/platform/paths";
import { systemSettingsPlaces, userSettingsFiles } from "@amalgam/base/platform/settings";
import { isSystemError } from "@amalgam/base/system-errors";
import type { Environment } from "@amalgam/base/ui";
import type { Surroundings } from "./read-file.ts";

/** The `*.rc` files of a folder in order, or undefined if the path is no folder that we can list. */
function filesInFolder(folder: string, cwd: string): string[] | undefined {
  try {
    if (!statIfExists(resolve(cwd, folder))?.isDirectory()) return undefined;
    const names = listDirectory(resolve(cwd, folder)).filter((name) => name.endsWith(".rc"));
    return sortedText(names).map((name) => join(folder, name));
  } catch (error) {
    if (isSystemError(error)) return undefined;
    throw error;
  }
}

export function systemFiles(env: Environment): string[] {
  return systemSettingsPlaces(env).flatMap(
    (path) => filesInFolder(path, path) ?? (path.endsWith(".d") ? [] : path),
  );
}

/** The files that `HGRCPATH` names instead of the system's and the user's, if it is set. */
export function filesFromEnvironment({ env, cwd }: Surroundings): string[] | undefined {
  if (env.HGRCPATH === undefined) return undefined;
  return splitPathList(env.HGRCPATH)
    .filter((entry) => entry !== "")
    .map((entry) => expandPath(entry, env))
    .flatMap((path) => filesInFolder(path, cwd) ?? [path]);
}

/** The file in which a change to the user's own settings takes effect. */
export function userFileToChange(surroundings: Surroundings): string {
  const chosen = filesFromEnvironment(surroundings)?.at(-1);
  const files = userSettingsFiles(surroundings.env);
  return resolve(surroundings.cwd, chosen ?? files.findLast((file) => statIfExists(file)) ?? files[0]);
}
