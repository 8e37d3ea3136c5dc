// What Mercurial's mq has applied.
import { type Changeset, type Repository, toText } from "amalgam-hg";

/** The name of the active queue, if that is not the first. Its folder is `patches-NAME`. */
const ACTIVE_QUEUE_FILE = "patches.queue";

export interface AppliedPatch {
  readonly name: string;
  readonly changeset: Changeset;
}

function readText(repo: Repository, name: string): string {
  return toText(repo.metadata.read(name) ?? new Uint8Array());
}

/** From the queue's `status` file, which has a `HASH:NAME` line for each, the oldest first. */
export function appliedPatches(repo: Repository): AppliedPatch[] {
  const queue = readText(repo, ACTIVE_QUEUE_FILE).trimEnd();
  const status = readText(repo, `${queue ? `patches-${queue}` : "patches"}/status`);
  return [...status.matchAll(/^([0-9a-f]{40}):([^\r\n]*)/gim)].flatMap(([, id, name]) => {
    const changeset = repo.find(id.toLowerCase());
    return changeset ? { name, changeset } : [];
  });
}

/** The first of the applied patches that is one of the changesets. */
export function patchAmong(repo: Repository, changesets: readonly Changeset[]): AppliedPatch | undefined {
  return appliedPatches(repo).find((patch) => changesets.some(({ id }) => id === patch.changeset.id));
}
