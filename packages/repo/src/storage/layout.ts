import { HgError } from "@amalgam/base/errors";
import { realPath, statIfExists } from "@amalgam/base/platform/files";
import { dirname, join } from "@amalgam/base/platform/paths";
import { type RepositoryLayout, readLayout as readStoreLayout } from "@amalgam/store/layout/requirements";

/** Where a repository keeps its parts, and what it requires. Reading it touches no history. */
export interface Layout extends RepositoryLayout {
  /** The absolute path of the working copy, with symbolic links resolved. */
  readonly root: string;
  /** The repository's own hgrc files, in the order in which they apply. They need not exist. */
  readonly configFiles: readonly string[];
}

export function isRepositoryRoot(path: string): boolean {
  return statIfExists(join(path, ".hg"))?.isDirectory() ?? false;
}

/** The nearest folder at or above an absolute path that has a `.hg`. */
export function findRepositoryRoot(path: string): string | undefined {
  let folder = path;
  while (!isRepositoryRoot(folder)) {
    if (dirname(folder) === folder) return undefined;
    folder = dirname(folder);
  }
  return folder;
}

/**
 * The first step of opening the repository at an absolute path, which an error calls `shownPath`. Then read
 * the config files, call `checkRequirements`, and make a `LocalRepository`.
 */
export function readLayout(path: string, shownPath = path): Layout {
  if (!isRepositoryRoot(path)) throw new HgError("abort", `repository ${shownPath} not found`);
  const root = realPath(path);
  const layout = readStoreLayout(join(root, ".hg"));
  const { metadata, sharedMetadata, requirements } = layout;
  const own = metadata.pathOf("hgrc");
  if (!requirements.has("share-safe")) return { ...layout, root, configFiles: [own] };
  const inherited = sharedMetadata === metadata ? [] : [sharedMetadata.pathOf("hgrc")];
  return { ...layout, root, configFiles: [...inherited, own, metadata.pathOf("hgrc-not-shared")] };
}
