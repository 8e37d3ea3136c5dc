import type { Repository } from "amalgam-hg";

/** Version 1 kept a log in this folder of each working copy's `.hg`. */
export const OLD_FOLDER = "operations";

export function hasOldLog({ metadata, shareSource }: Repository): boolean {
  return metadata.exists(OLD_FOLDER) || (shareSource?.exists(OLD_FOLDER) ?? false);
}
