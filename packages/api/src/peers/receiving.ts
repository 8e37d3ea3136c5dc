// Changesets that an extension's peer hands over.
import { asBuffer } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { temporaryName } from "@amalgam/base/platform/files";
import { readFileChunks } from "@amalgam/base/streams/chunks";
import type { Incoming, IncomingOptions } from "@amalgam/exchange/discovery/incoming";
import type { PullOptions } from "@amalgam/exchange/pull/pull";
import { applyRevisions } from "@amalgam/repo/bundle/apply-changegroup";
import { Receipt } from "@amalgam/repo/bundle/receipt";
import { writeBundleFile } from "@amalgam/repo/bundle/write";
import { writeChangeset } from "@amalgam/repo/commit/write";
import type { Changeset as StoredChangeset } from "@amalgam/repo/history/changeset";
import type { FileChange } from "@amalgam/repo/history/new-changeset";
import { BundleRepository } from "@amalgam/repo/repository/bundle-overlay";
import { DRAFT } from "@amalgam/repo/storage/phase";
import { withTemporaryChangesets } from "@amalgam/repo/temporary/changesets";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { openBundle } from "@amalgam/store/bundle/container";
import { checkStoredPath } from "@amalgam/store/changegroup/add";
import type { Changeset } from "../interfaces/changeset.ts";
import type { ArrivingChangeset, ForeignPeer, Receive } from "../interfaces/peers.ts";
import type { Repository } from "../interfaces/repository.ts";
import { publicChangeset, storedChangeset } from "../values/changeset.ts";

function changesOf(
  { files }: ArrivingChangeset,
  [first, second]: readonly StoredChangeset[],
): Map<string, FileChange | undefined> {
  const changes = new Map<string, FileChange | undefined>();
  for (const [path, { before, after }] of second ? first.manifest.diff(second.manifest) : []) {
    if (before && after && before.id !== after.id)
      changes.set(path, {
        read: () => first.read(path),
        flag: before.flag,
        copySource: first.copySource(path),
      });
  }
  for (const [path, file] of files) {
    const read = () => Buffer.from(asBuffer(file?.contents ?? Buffer.of()));
    changes.set(path, file ? { read, flag: file.flag ?? "", copySource: file.copySource } : undefined);
  }
  return changes;
}

function add(repo: WorkingRepository, arriving: ArrivingChangeset): Changeset {
  if (arriving.parents.length > 2) throw new HgError("input", "a changeset has at most two parents");
  const parents = arriving.parents.map((parent) => storedChangeset(repo, parent));
  const planned = { ...arriving, parents, files: changesOf(arriving, parents), phase: DRAFT };
  for (const path of arriving.files.keys()) checkStoredPath(repo.store, path);
  return publicChangeset(repo.hooks.withoutEvents(() => writeChangeset(repo, planned)));
}

/** Gives what `pull` does: 0 if nothing came, or else the change in heads, moved away from 0. */
export async function pullFrom(
  peer: ForeignPeer,
  repo: WorkingRepository,
  view: Repository,
  { heads, bookmarks = [], bookmarksMode = "default", isNew = false, confirm }: PullOptions,
): Promise<number> {
  const confirms = confirm || (repo.config.boolean("pull", "confirm") && !repo.ui.plain());
  const originalLength = repo.changelog.length;
  let newHeads = 0;
  const receive: Receive = (fill) => {
    const receipt = new Receipt(repo, {
      source: "pull",
      url: peer.url,
      confirm: confirms,
      isConverted: true,
    });
    receipt.run(() =>
      applyRevisions(receipt, () => {
        fill((changeset) => add(repo, changeset));
        return { duplicates: [], files: 0, fileRevisions: 0, flags: 0 };
      }),
    );
    newHeads += receipt.counts.heads;
  };
  await peer.pull(view, { heads, bookmarks, bookmarksMode, isClone: isNew, confirms, receive });
  return repo.changelog.length === originalLength ? 0 : newHeads + (newHeads < 0 ? -1 : 1);
}

/** The changesets go through a bundle, so that no lock is held while they are shown. */
export async function previewFrom(
  peer: ForeignPeer,
  repo: WorkingRepository,
  view: Repository,
  { heads, bundleFile }: IncomingOptions,
): Promise<Incoming | undefined> {
  const temporary = temporaryName("incoming");
  const path = bundleFile ?? repo.metadata.pathOf(temporary);
  let revs: number[] = [];
  const receive: Receive = (fill) =>
    repo.hooks.withoutEvents(() =>
      withTemporaryChangesets(repo, "incoming", () => {
        const first = repo.changelog.length;
        fill((changeset) => add(repo, changeset));
        revs = Array.from({ length: repo.changelog.length - first }, (_, index) => first + index);
        if (revs.length > 0) writeBundleFile(repo, path, revs, { compression: "none", caches: false });
      }),
    );
  try {
    await peer.preview(view, { heads: heads?.length ? heads : undefined, receive });
    if (revs.length === 0) return undefined;
    const { ui, config } = repo;
    const source = new BundleRepository(repo.layout, { ui, config }, openBundle(readFileChunks(path)));
    return { source, revs: [...source.bundleRevs] };
  } finally {
    repo.metadata.remove(temporary);
  }
}
