// Changesets that an extension's peer hands over.
import { temporaryName } from "@amalgam/base/platform/files";
import { readFileChunks } from "@amalgam/base/streams/chunks";
import type { Incoming, IncomingOptions } from "@amalgam/exchange/discovery/incoming";
import type { PullOptions } from "@amalgam/exchange/pull/pull";
import { writeBundleFile } from "@amalgam/repo/bundle/write";
import { BundleRepository } from "@amalgam/repo/repository/bundle-overlay";
import { withTemporaryChangesets } from "@amalgam/repo/temporary/changesets";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { openBundle } from "@amalgam/store/bundle/container";
import type { ForeignPeer, Receive } from "../interfaces/peers.ts";
import type { Repository } from "../interfaces/repository.ts";
import { addConverted, receiveConverted } from "../repository/arriving.ts";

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
    newHeads += receiveConverted(repo, { url: peer.url, confirm: confirms }, fill);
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
        fill((changeset) => addConverted(repo, changeset));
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
