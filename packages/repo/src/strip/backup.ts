import { type NodeId, sha1, shortId } from "@amalgam/base/node-id";
import type { SetAside } from "@amalgam/store/changegroup/set-aside";
import { writeBundleFile } from "../bundle/write.ts";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";

const FOLDER = "strip-backup";

export interface BackupOptions {
  /**
   * Makes a bundle that is read only after a crash, and keeps its revisions here too. It is not compressed, and
   * holds no obsolescence markers and no caches.
   */
  readonly setAside?: SetAside;
}

/**
 * Saves changesets as `strip-backup/ID-DIGEST-TOPIC.hg` and gives that name, which is relative to `.hg`.
 * The bundle is safely on disk when this returns.
 */
export function writeBackupBundle(
  repo: EvolvingHistory,
  revs: readonly number[],
  namedAfter: NodeId,
  topic: string,
  { setAside }: BackupOptions = {},
): string {
  const digest = sha1(
    revs
      .map((rev) => repo.changelog.id(rev))
      .sort()
      .join(""),
  );
  const name = `${FOLDER}/${shortId(namedAfter)}-${digest.slice(0, 8)}-${topic}.hg`;
  repo.metadata.makeDirectory(FOLDER);
  writeBundleFile(repo, repo.metadata.pathOf(name), revs, {
    compression: setAside ? "none" : "bzip2",
    phases: true,
    obsolescence: !setAside,
    caches: !setAside,
    onSent: setAside?.keep,
  });
  return name;
}
