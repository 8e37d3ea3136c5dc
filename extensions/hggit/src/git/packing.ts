// Small fetches and exports leave a file for each object. `git gc` would also prune the commits that only the map names.
import { platform } from "amalgam-hg";
import type { Git } from "./program.ts";

/** In one of the 256 folders, so about 2,000 in all. */
const MOST_LOOSE_IN_SAMPLE = 8;

/** Moves the loose objects into a pack once they are many. A failure loses nothing, and is not reported. */
export function packIfCrowded(git: Git): void {
  const { files, paths } = platform;
  const objects = paths.join(git.folder, "objects");
  const idsIn = (prefix: string) =>
    files.info(paths.join(objects, prefix))?.kind === "folder"
      ? files
          .list(paths.join(objects, prefix))
          .flatMap((name) => (/^[0-9a-f]{38}$/.test(name) ? `${prefix}${name}\n` : []))
      : [];
  if (idsIn("17").length <= MOST_LOOSE_IN_SAMPLE) return;
  const ids = files.list(objects).flatMap((name) => (/^[0-9a-f]{2}$/.test(name) ? idsIn(name) : []));
  const packing = git.attempt(["pack-objects", "--quiet", paths.join(objects, "pack", "pack")], ids.join(""));
  if (packing.exitCode === 0) git.attempt(["prune-packed", "--quiet"]);
}
