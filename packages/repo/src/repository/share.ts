// A share is a working copy whose store is another repository's. Its `.hg/sharedpath` names that `.hg`, and
// `.hg/shared` lists what else they have in common, such as `bookmarks`, one on each line.

import { HgError } from "@amalgam/base/errors";
import { Directory } from "@amalgam/base/platform/directory";
import { copyFile, realPath } from "@amalgam/base/platform/files";
import { dirname, join, relative } from "@amalgam/base/platform/paths";
import { CHECKED_OUT_NARROWING, NARROWING_FILE } from "@amalgam/store/layout/narrowing";
import { SPARSE_REQUIREMENT, writeRequirements } from "@amalgam/store/layout/requirements";
import { NOTES_FILE } from "../evolution/notes.ts";
import { sharesBookmarks } from "../names/bookmarks.ts";
import type { NamedHistory } from "../names/named-history.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import { requireNoAbandonedTransaction } from "../transaction/begin.ts";
import { createRepository, prepareStore } from "./create.ts";

export interface ShareOptions {
  readonly bookmarks?: boolean;
  /** Records the source by a relative path, so that the two can be moved together. */
  readonly relative?: boolean;
  /** What an error calls the new repository. */
  readonly shownPath?: string;
}

function ownRequirements({ requirements }: RepositoryStorage): string[] {
  return [...requirements].filter((name) => name !== "shared" && name !== "relshared");
}

/** Makes a repository at an absolute path that uses the source's store. Nothing is checked out. */
export function createShare(source: RepositoryStorage, path: string, options: ShareOptions = {}): void {
  if (!source.requirements.has("store")) {
    throw new HgError(
      "abort",
      "cannot create shared repository as source was created with 'format.usestore' config disabled",
    );
  }
  const requirements = new Set([...ownRequirements(source), options.relative ? "relshared" : "shared"]);
  requirements.delete(SPARSE_REQUIREMENT);
  createRepository(path, source.config, { requirements, shownPath: options.shownPath });
  const metadata = new Directory(join(path, ".hg"));
  const shared = source.sharedMetadata.path;
  metadata.write("sharedpath", options.relative ? relative(realPath(metadata.path), shared) : shared);
  if (source.store.narrowing) metadata.write(CHECKED_OUT_NARROWING, source.store.narrowing.text);
  if (options.bookmarks) metadata.write("shared", "bookmarks\n");
  const upstream = source.config.string("paths", "default");
  if (upstream) metadata.write("hgrc", `[paths]\ndefault = ${upstream.replaceAll("\n", "\n ")}\n`);
}

function copyStore({ store, storeDirectory }: RepositoryStorage, target: Directory): void {
  const revlogs = [...store.files.dataFiles(), ...store.files.topFiles()].map(({ encoded }) => encoded);
  const others = ["fncache", "phaseroots", "obsstore", "bookmarks", NOTES_FILE, NARROWING_FILE].filter(
    (name) => storeDirectory.exists(name),
  );
  for (const name of [...revlogs, ...others]) {
    target.makeDirectory(dirname(name));
    copyFile(storeDirectory.pathOf(name), target.pathOf(name));
  }
}

function adoptSettings({ metadata, sharedMetadata, requirements }: RepositoryStorage): void {
  const inherited = requirements.has("share-safe") ? sharedMetadata.readTextIfExists("hgrc") : undefined;
  if (!inherited) return;
  metadata.write(
    "hgrc",
    `# Config copied from shared source\n${inherited}\n${metadata.readTextIfExists("hgrc") ?? ""}`,
  );
}

/** Gives a share its own copy of all that it shared. The repository must be opened again afterwards. */
export function endShare(repo: NamedHistory): void {
  if (!repo.isShare) throw new HgError("abort", "this is not a shared repo");
  const { metadata } = repo;
  repo.withLocks(() => {
    requireNoAbandonedTransaction(repo);
    repo.hooks.beforeUnshare.call();
    const requirements = new Set(ownRequirements(repo));
    copyStore(repo, prepareStore(metadata, requirements));
    if (sharesBookmarks(repo)) metadata.write("bookmarks", repo.bookmarks.format());
    adoptSettings(repo);
    // Up to here it is still a share, so a failure loses nothing.
    writeRequirements(metadata, requirements);
    metadata.rename("sharedpath", "sharedpath.old");
  });
}
