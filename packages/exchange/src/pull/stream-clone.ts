import { HgError } from "@amalgam/base/errors";
import { ByteReader } from "@amalgam/base/streams/reader";
import { receiveFirstVersion, unsupportedRequirements } from "@amalgam/repo/bundle/stream-receive";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import type { Peer } from "../peer.ts";
import { unexpectedResponse } from "../wire/encoding.ts";

function streamRequirements({ capabilities }: Peer): string[] | undefined {
  return capabilities.has("stream") ? ["revlogv1"] : capabilities.get("streamreqs")?.split(",");
}

/** Whether a clone is to take the peer's files as they are. Says why not, if that was wanted. */
export function canStream({ ui }: RepositoryStorage, peer: Peer, requested: boolean | undefined): boolean {
  if (!(requested ?? peer.capabilities.has("stream-preferred"))) return false;
  const requirements = streamRequirements(peer);
  if (!requirements) {
    ui.warn("warning: stream clone requested but server has them disabled\n");
    return false;
  }
  const missing = unsupportedRequirements(requirements);
  if (missing.length === 0) return true;
  ui.warn(`warning: stream clone requested but client is missing requirements: ${missing.join(", ")}\n`);
  ui.warn("(see https://www.mercurial-scm.org/wiki/MissingRequirement for more information)\n");
  return false;
}

/** A stream clone from a peer that cannot send one in a bundle of parts. */
export async function applyStreamOut(repo: RepositoryStorage, peer: Peer): Promise<void> {
  repo.ui.status("streaming all changes\n");
  const reader = new ByteReader(await peer.streamOut(repo.metadata.path));
  const status = reader.readLine();
  if (status === "1") throw new HgError("abort", "operation forbidden by server");
  if (status === "2") throw new HgError("abort", "locking the remote repository failed");
  if (status !== "0") throw new HgError("abort", "the server sent an unknown error code");
  const counts = reader.readLine();
  if (!/^\d+ \d+$/.test(counts)) throw unexpectedResponse(counts);
  const [fileCount, byteCount] = counts.split(" ").map(Number);
  receiveFirstVersion(repo, { fileCount, byteCount, requirements: streamRequirements(peer) ?? [] }, reader);
  reader.close();
}
