// A clone of another kind of repository. Converting may take hours, so one that is cut short is kept, and the same
// command or a pull goes on with it. Until then `.hg/unfinished-clone` holds the source's location.
import { HgError } from "@amalgam/base/errors";
import { Directory } from "@amalgam/base/platform/directory";
import { lstatIfExists } from "@amalgam/base/platform/files";
import { resolve } from "@amalgam/base/platform/paths";
import { Interrupted } from "@amalgam/base/stops";
import { recover } from "@amalgam/repo/recovery/recovery";
import { createRepository } from "@amalgam/repo/repository/create";
import type { Peer, PeerContext } from "../peer.ts";
import { pull, UNFINISHED_CLONE } from "../pull/pull.ts";
import { type CloneOptions, checkDestination, type OpenedRepository, writeDefaultPath } from "./clone.ts";

/** @param source What is to be the default path. */
export async function cloneConverting(
  context: PeerContext,
  peer: Peer,
  destination: string,
  { heads, source, prepare }: Pick<CloneOptions, "heads" | "prepare"> & { readonly source: string },
): Promise<OpenedRepository> {
  const folder = new Directory(resolve(context.ui.cwd, destination));
  const marker = `.hg/${UNFINISHED_CLONE}`;
  const isFolder = lstatIfExists(folder.path)?.isDirectory();
  const isResumed = isFolder && folder.readTextIfExists(marker) === source;
  if (isResumed) context.ui.status("resuming an unfinished clone\n");
  else {
    checkDestination(context, destination);
    createRepository(folder.path, context.config, { shownPath: destination });
    writeDefaultPath(folder.subdirectory(".hg"), source);
    folder.write(marker, source);
  }
  const opened = await context.openRepository(folder.path);
  try {
    if (isResumed) recover(opened.repo);
    else prepare?.(opened);
    if (opened.repo.store.narrowing)
      throw new HgError("input", "only a Mercurial repository can be cloned narrowly");
    await pull(opened.repo, peer, { heads, isNew: true });
    return opened;
  } catch (error) {
    if (isResumed || error instanceof Interrupted || opened.repo.changelog.length > 0)
      context.ui.warn("(the clone is unfinished: run the same command to go on with it)\n");
    else folder.removeTree(isFolder ? ".hg" : "");
    throw error;
  }
}
