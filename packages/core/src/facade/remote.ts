import { HgError } from "@amalgam/base/errors";
import type { RepositorySession } from "../session.ts";

export async function outgoingRevs(
  _session: RepositorySession,
  _destination: string | undefined,
  _force: boolean,
): Promise<number[]> {
  throw new HgError("abort", "comparing with another repository is not supported");
}
