// Names that the working copy cannot hold, whatever is in it now.
import { toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { HAS_WINDOWS_FILES } from "@amalgam/base/platform/file-names";
import { lstatIfExists } from "@amalgam/base/platform/files";
import { shortNameClash } from "@amalgam/base/platform/windows/names";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import { quoteBytes } from "@amalgam/match/describe";
import { directoriesOf } from "@amalgam/match/paths";
import type { Folding } from "../working-copy/letter-case.ts";

/** Every file system takes names and paths of this many characters, at three bytes each. */
const SAFE_NAME_LENGTH = 47;
const SAFE_PATH_LENGTH = 340;
/** In bytes, with the final NUL. */
const LINK_TARGET_LIMIT = 4096;

/** What the system would have said, had the change been tried. */
export function systemRefusal(code: string, absolutePath: string): HgError {
  const cause = Object.assign(new Error(code), { code, path: absolutePath });
  return new HgError("abort", `${reasonOf(cause)}: '${absolutePath}'`, { cause });
}

function isRejectedAsTooLong(absolutePath: string): boolean {
  try {
    lstatIfExists(absolutePath);
    return false;
  } catch (error) {
    if (!isSystemError(error)) throw error;
    return error.code === "ENAMETOOLONG";
  }
}

/** The limits differ between file systems, so the one that holds `root` is asked about what might exceed them. */
export function isTooLong(root: string, path: string): boolean {
  if (root.length + path.length > SAFE_PATH_LENGTH && isRejectedAsTooLong(`${root}/${path}`)) return true;
  if (path.length <= SAFE_NAME_LENGTH) return false;
  const mayBeTooLong = (name: string) =>
    name.length > SAFE_NAME_LENGTH && Buffer.byteLength(name) > 3 * SAFE_NAME_LENGTH;
  return path.split("/").some((name) => mayBeTooLong(name) && isRejectedAsTooLong(`${root}/${name}`));
}

/** The error for a symbolic link that cannot be made with this target, if that is so. */
export function linkRefusal(absolutePath: string, target: Buffer): HgError | undefined {
  let reason: string;
  if (target.includes(0)) reason = "embedded null byte";
  else if (target.length === 0) reason = "No such file or directory";
  else if (target.length >= LINK_TARGET_LIMIT) reason = "File name too long";
  else return undefined;
  const shown = quoteBytes(toText(target));
  return new HgError("abort", `could not symlink to ${shown}: ${reason}: '${absolutePath}'`);
}

/** Throws if two of the files, or a file and a directory, have names that differ only in case. */
export function refuseCaseCollisions(paths: ReadonlySet<string>, fold: Folding): void {
  const spellings = new Map<string, string>();
  for (const path of paths) {
    const rival = spellings.get(fold(path));
    if (rival !== undefined)
      throw new HgError("state", `case-folding collision between ${path} and ${rival}`);
    spellings.set(fold(path), path);
  }
  const directories = directoriesOf(paths);
  const alias = HAS_WINDOWS_FILES && shortNameClash([...paths, ...directories]);
  if (alias) throw new HgError("state", `${alias[0]} could be Windows' short name for ${alias[1]}`);
  for (const directory of directories) {
    const rival = spellings.get(fold(directory));
    if (rival === undefined) continue;
    const inside = [...paths].find((path) => path.startsWith(`${directory}/`));
    throw new HgError("state", `case-folding collision between ${rival} and directory of ${inside}`);
  }
}
