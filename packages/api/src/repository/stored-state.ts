import { asBuffer, EMPTY_BYTES, toText } from "@amalgam/base/bytes";
import { isHgError } from "@amalgam/base/errors";
import { NULL_ID } from "@amalgam/base/node-id";
import { readOnce, withOpenFile } from "@amalgam/base/platform/descriptors";
import type { Directory } from "@amalgam/base/platform/directory";
import { realPath } from "@amalgam/base/platform/files";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { bookmarksDirectory } from "@amalgam/repo/names/bookmarks";
import { LocalRepository } from "@amalgam/repo/repository/local-repository";
import { type Layout, readLayout } from "@amalgam/repo/storage/layout";
import { decodeMarkers } from "@amalgam/repo/storage/markers";
import { DRAFT, INTERNAL, phaseName } from "@amalgam/repo/storage/phase";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import { hasInterruptedStrip } from "@amalgam/repo/transaction/strip-record";
import type { OtherShare, StoredBytes, StoredState } from "../interfaces/stored-state.ts";
import { publicChangeset } from "../values/changeset.ts";
import { publicMetadata } from "../values/metadata.ts";
import type { RepositoryContext } from "./context.ts";

const ID_SIZE = 20;

function fileBytes(directory: Directory, name: string): StoredBytes {
  return {
    size: directory.stat(name)?.size ?? 0,
    read(start, end) {
      if (end <= start) return EMPTY_BYTES;
      const bytes = Buffer.allocUnsafe(end - start);
      const fill = (descriptor: number) => readOnce(descriptor, bytes, start);
      return bytes.subarray(0, withOpenFile(directory.pathOf(name), "r", fill));
    },
  };
}

function changesetIds({ changelog }: RepositoryStorage): StoredBytes {
  return {
    size: changelog.length * ID_SIZE,
    read(start, end) {
      const [first, last] = [Math.floor(start / ID_SIZE), Math.ceil(end / ID_SIZE)];
      const bytes = Buffer.allocUnsafe((last - first) * ID_SIZE);
      const { index } = changelog;
      for (let rev = first; rev < last; rev++) index.copyId(rev, bytes, (rev - first) * ID_SIZE);
      return bytes.subarray(start - first * ID_SIZE, end - first * ID_SIZE);
    },
  };
}

function phaseMovesSince(
  repo: EvolvingHistory,
  roots: Uint8Array,
): ReturnType<StoredState["phaseMovesSince"]> {
  const { changelog, phases } = repo;
  const before = new Uint8Array(changelog.length);
  let first = phases.revs(DRAFT, INTERNAL)[0] ?? changelog.length;
  for (const [, phase, id] of toText(asBuffer(roots)).matchAll(/^(\d+) ([0-9a-f]{40})$/gm)) {
    const rev = changelog.findRev(id) ?? -1;
    if (rev < 0) continue;
    before[rev] = Math.max(before[rev], Number(phase));
    first = Math.min(first, rev);
  }
  const moved: number[] = [];
  for (let rev = first; rev < changelog.length; rev++) {
    before[rev] = Math.max(
      before[rev],
      before[changelog.parent1(rev)] ?? 0,
      before[changelog.parent2(rev)] ?? 0,
    );
    if (before[rev] !== phases.of(rev)) moved.push(rev);
  }
  return moved.map((rev) => ({
    changeset: publicChangeset(repo.changeset(rev)),
    from: phaseName(before[rev]),
  }));
}

function layoutAt(root: string): Layout | undefined {
  try {
    return readLayout(root);
  } catch (error) {
    if (isHgError(error)) return undefined;
    throw error;
  }
}

function hasOwnBookmarks(repo: RepositoryStorage): boolean {
  return repo.isShare && bookmarksDirectory(repo) === repo.metadata;
}

function ofShare({ repo, unfinished }: RepositoryContext, root: string): OtherShare | undefined {
  const layout = layoutAt(root);
  if (!layout?.store.exists("") || layout.root === repo.root) return undefined;
  if (realPath(layout.store.path) !== realPath(repo.storeDirectory.path)) return undefined;
  const other = new LocalRepository(layout, { ui: repo.ui, config: repo.config });
  return {
    metadata: publicMetadata(other.metadata),
    parentIds: other.workingCopy.dirstate.parents.filter((id) => id !== NULL_ID),
    hasOwnBookmarks: hasOwnBookmarks(other),
    bookmarks: () => fileBytes(bookmarksDirectory(other), "bookmarks"),
    isUnfinished() {
      try {
        return unfinished.in(other).blocking().length > 0;
      } finally {
        other.close();
      }
    },
  };
}

export function publicStoredState(context: RepositoryContext): StoredState {
  const { repo } = context;
  return {
    get needsRecovery() {
      return repo.storeDirectory.exists("journal") || hasInterruptedStrip(repo);
    },
    changesetIds: () => changesetIds(repo),
    phaseRoots: () => fileBytes(repo.storeDirectory, "phaseroots"),
    bookmarks: () => fileBytes(bookmarksDirectory(repo), "bookmarks"),
    get hasOwnBookmarks() {
      return hasOwnBookmarks(repo);
    },
    markers: () => fileBytes(repo.storeDirectory, "obsstore"),
    decodeMarkers: (stored) => decodeMarkers(asBuffer(stored)),
    phaseMovesSince: (roots) => phaseMovesSince(repo, roots),
    ofShare: (root) => ofShare(context, root),
  };
}
