// A clone on one machine, made by linking the store's files. Whoever writes to one first makes it their own.

import { NULL_ID } from "@amalgam/base/node-id";
import { copyFile, tryHardLink } from "@amalgam/base/platform/files";
import { dirname } from "@amalgam/base/platform/paths";
import type { Config } from "@amalgam/config/config";
import { announceCopy } from "@amalgam/repo/bundle/delivery";
import {
  companionFiles,
  formatRequirements,
  hasSecretChangesets,
  revlogFiles,
} from "@amalgam/repo/bundle/stream-send";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { isPublishing } from "@amalgam/repo/evolution/phases";
import { extensionRequirements } from "@amalgam/repo/history/stored-formats";
import { bookmarksDirectory } from "@amalgam/repo/names/bookmarks";
import type { NamedHistory } from "@amalgam/repo/names/named-history";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import { encodeFolders } from "@amalgam/store/layout/path-encoding";
import { newRequirements, type Requirements } from "@amalgam/store/layout/requirements";
import { LockError } from "@amalgam/store/lock";

/** A copy would bring secret changesets along, and would publish hidden ones. */
export function canCopy(source: EvolvingHistory): boolean {
  if (source.isScratch || hasSecretChangesets(source) || source.storeDirectory.exists("journal"))
    return false;
  return !isPublishing(source) || source.visibility.hidden.size === 0;
}

/** The user's choices, except in what describes the copied files. */
export function requirementsOfCopy(source: RepositoryStorage, config: Config): Requirements {
  const own = newRequirements(config);
  for (const name of formatRequirements(own)) own.delete(name);
  return new Set([...own, ...formatRequirements(source.requirements), ...extensionRequirements(source)]);
}

function linkRevlogs(source: RepositoryStorage, target: RepositoryStorage): void {
  const { files } = target.store;
  const revlogs = revlogFiles(source);
  const progress = source.ui.progress("linking", { unit: "files", total: revlogs.length });
  let canLink = true;
  for (const { name, path } of revlogs) {
    const target = files.pathOf(name);
    files.directory.makeDirectory(dirname(files.encode(name)));
    canLink &&= tryHardLink(path, target);
    if (!canLink) copyFile(path, target);
    progress.increment();
  }
  progress.done();
  const listed = revlogs.filter(({ name }) => name.includes("/")).map(({ name }) => `${name}\n`);
  if (files.fncache && listed.length > 0) files.directory.write("fncache", encodeFolders(listed.join("")));
}

function copyFiles(source: NamedHistory, target: NamedHistory): void {
  linkRevlogs(source, target);
  for (const { place, name, contents = "" } of companionFiles(source, true)) {
    (place === "store" ? target.storeDirectory : target.metadata.subdirectory("cache")).write(name, contents);
  }
  if (source.bookmarks.size > 0) bookmarksDirectory(target).write("bookmarks", source.bookmarks.format());
}

/** Fills a new repository. Gives false, having done nothing, if the source cannot be held still. */
export function copyRepository(source: NamedHistory, target: NamedHistory): boolean {
  try {
    source.withLock(
      () => {
        source.hooks.ask("preoutgoing", { source: "clone" });
        announceCopy(source, true);
        target.withLock(() => copyFiles(source, target), { wait: false });
      },
      { wait: false },
    );
  } catch (error) {
    if (error instanceof LockError) return false;
    throw error;
  }
  target.invalidate();
  source.hooks.notify("outgoing", { source: "clone", node: NULL_ID });
  return true;
}
