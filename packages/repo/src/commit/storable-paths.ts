import { HgError } from "@amalgam/base/errors";
import { ancestorsOf } from "@amalgam/match/paths";
import type { NewChangeset } from "../history/new-changeset.ts";
import type { NamedHistory } from "../names/named-history.ts";
import { PendingCommit } from "./pending.ts";

/** No working copy stands between a program and the store, so what a disk would refuse is refused here. */
export function requireStorablePaths(repo: NamedHistory, planned: NewChangeset): void {
  const pending = new PendingCommit(repo, planned);
  const { added } = pending.changes;
  const isBadPart = (part: string) => /^(|\.|\.\.|\.hg\.?)$|[\0\r\n]/i.test(part);
  const illegal = added.find((path) => path.split("/").some(isBadPart));
  if (illegal !== undefined) throw new HgError("input", `path contains illegal component: ${illegal}`);
  const clashing = added.find(
    (path) => pending.manifest.hasDirectory(path) || ancestorsOf(path).some((above) => pending.has(above)),
  );
  if (clashing !== undefined)
    throw new HgError("input", `'${clashing}' would be both a file and a directory`);
}
