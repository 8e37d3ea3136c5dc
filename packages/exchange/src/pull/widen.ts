// Fetches the history of more files into a narrow clone.
import { HgError, isHgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import { PartApplier, RemoteAbortError } from "@amalgam/repo/bundle/apply-parts";
import { Receipt } from "@amalgam/repo/bundle/receipt";
import { writeNarrowing } from "@amalgam/repo/repository/narrow";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { openBundle } from "@amalgam/store/bundle/container";
import type { Narrowing } from "@amalgam/store/layout/narrowing";
import { missingAncestors } from "@amalgam/store/revlog/graph";
import { narrowingToAsk, type Peer } from "../peer.ts";

export function requireWidening(peer: Peer): void {
  if ([...peer.capabilities.keys()].some((name) => name.startsWith("exp-ellipses-"))) {
    throw new HgError("abort", "widening is not supported where the server sends ellipsis revisions", {
      hint: "make a new narrow clone with the wider rules",
    });
  }
}

/** The changesets in view that are not among these heads' ancestors. */
export function revsBeyond(
  { changelog, visibility }: WorkingRepository,
  common: readonly NodeId[],
): number[] {
  const known = common.map((id) => changelog.rev(id)).filter((rev) => rev >= 0);
  return missingAncestors(changelog, visibility.heads(), known);
}

/** A changeset that the peer lacks may name revisions that it did not send, as the copy of a stripped one does. */
function requireComplete(
  repo: WorkingRepository,
  revs: readonly number[],
  from: Narrowing,
  to: Narrowing,
): void {
  for (const changeset of revs.map((rev) => repo.changeset(rev))) {
    for (const path of changeset.files.filter((each) => to.matches(each) && !from.matches(each))) {
      if (hasRevision(repo, changeset.manifestId, path)) continue;
      throw new HgError(
        "abort",
        `cannot widen: the server does not know ${changeset.shortId}, which changes '${path}'`,
        {
          hint: "push that changeset first",
        },
      );
    }
  }
}

function hasRevision({ store }: WorkingRepository, manifestId: NodeId, path: string): boolean {
  try {
    const id = store.manifests.find(manifestId, path)?.id;
    return id === undefined || store.filelog(path).hasId(id);
  } catch (error) {
    // So it is when the revision of a folder is missing.
    if (isHgError(error, "storage")) return false;
    throw error;
  }
}

/** The caller holds both locks, and has the working copy follow afterwards. */
export async function widen(
  repo: WorkingRepository,
  peer: Peer,
  common: readonly NodeId[],
  to: Narrowing,
): Promise<void> {
  const from = narrowingToAsk(repo, peer);
  if (!from || !peer.widen) throw new HgError("abort", "only a narrow clone can be widened");
  requireWidening(peer);
  const bundle = openBundle(await peer.widen({ from, to, common, version: "03" }, repo.metadata.path));
  const receipt = new Receipt(repo, { source: "widen", url: peer.url, name: "widening" });
  receipt.run(() => {
    writeNarrowing(repo, receipt.transaction(), to);
    try {
      new PartApplier(receipt, {
        accepts: (type) => /^(changegroup$|output$|error:)/.test(type),
      }).applyBundle(bundle);
    } catch (error) {
      if (!(error instanceof RemoteAbortError)) throw error;
      throw new HgError("remote", `remote error:\n${error.message}`, { hint: error.hint });
    }
    requireComplete(repo, revsBeyond(repo, common), from, to);
  });
  // A rollback would take away the history of files that are about to be checked out.
  repo.store.removeUndoFiles();
}
