// Shelving works on changesets that live only inside a transaction.
import type { CommitOptions, Repository, Status } from "amalgam-hg";

/** The extra that lists, with NUL between them, the shelved files that were not tracked. */
export const UNKNOWN_FILES_EXTRA = "shelve_unknown";

/** What every temporary commit has in common. */
export function temporaryCommitOptions({ storage }: Repository): Omit<CommitOptions, "message"> {
  const hasInternalPhase = storage.requirements.some(
    (name) => name === "internal-phase-2" || name === "internal-phase",
  );
  return {
    user: "shelve@localhost",
    extra: { internal: "shelve" },
    phase: hasInternalPhase ? "internal" : "secret",
    allowEmpty: false,
  };
}

export function hasChanges({ modified, added, removed }: Status): boolean {
  return modified.length + added.length + removed.length > 0;
}

/** A bookmark is inactive meanwhile, so that it follows no temporary commit. */
export function reactivateBookmark({ bookmarks }: Repository, name: string | undefined): void {
  if (name !== undefined && bookmarks.get(name)) bookmarks.activate(name);
}

export function quietly<Result>({ config }: Repository, action: () => Result): Result {
  return config.withOverrides({ "ui.quiet": "true" }, action);
}
