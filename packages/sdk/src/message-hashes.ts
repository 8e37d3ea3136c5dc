import type { Changeset } from "@amalgam/api/interfaces/changeset";
import type { Repository } from "@amalgam/api/interfaces/repository";

/** Points each hash in a message at the changeset that `successorOf` gives for it, with as many digits. */
export function withUpdatedHashes(
  repo: Repository,
  message: string,
  successorOf: (named: Changeset, digits: string) => Changeset | undefined,
): string {
  return message.replace(/\b[0-9a-f]{6,40}\b/g, (digits) => {
    const named = repo.find(digits);
    return (named && successorOf(named, digits))?.id.slice(0, digits.length) ?? digits;
  });
}
