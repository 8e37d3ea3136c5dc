import { atMostOneOf, type Changeset, type Repository, type WrappedCall } from "amalgam-hg";

type Call = WrappedCall & { readonly repo: Repository };

/** A rebase that was rolled back leaves nothing to continue, so the amend goes too. Its changes are uncommitted again. */
function takeBack(repo: Repository, old: Changeset, amended: Changeset): void {
  const { workingCopy, bookmarks } = repo;
  const isUntouched = repo.find(old.id)?.obsolete === false && workingCopy.parent.id === amended.id;
  if (!isUntouched || repo.unfinishedOperation() || repo.query`children(${amended})`.length > 0) return;
  workingCopy.moveParent(old);
  if (bookmarks.active) bookmarks.set(bookmarks.active, old);
  repo.strip([amended], { backup: false });
}

/**
 * Amends the working copy's parent, and has rebase move what follows. A conflict is then an ordinary stopped
 * rebase, and aborting that keeps the amended changeset beside the old stack.
 */
export function amendAndRestack(amend: (call: WrappedCall) => Promise<number>, call: Call): Promise<number> {
  const { repo, config, runCommand } = call;
  return repo.withLock(async () => {
    const old = repo.workingCopy.parent;
    const descendants = repo.query`descendants(${old}) - ${old}`;
    if (descendants.length === 0) return amend(call);
    repo.requireNoUnfinishedState();
    repo.requireRewritable([old, ...descendants], "amend");
    atMostOneOf(call.options, "restack", "note");
    for (const descendant of descendants) repo.workingCopy.requireNoObstacles(descendant, descendant.files);

    const { size } = repo;
    const exitCode = await amend({ ...call, options: { ...call.options, keep: true } });
    const amended = repo.workingCopy.parent;
    if (amended.id === old.id) return exitCode;
    const rebase = [
      "rebase",
      `--rev=descendants(${old.id}) - ${old.id}`,
      `--dest=${amended.id}`,
      "--keepbranches",
      "--preserve-empty",
      `--replaces=${old.id}`,
    ];
    // Changes that were left out of the amend may stay uncommitted, unless a conflict needs the working copy.
    const leftOver = String(repo.workingCopy.isDirty());
    try {
      return await config.withOverrides({ "rebase.experimental.inmemory": leftOver }, () =>
        runCommand(rebase),
      );
    } catch (error) {
      if (amended.rev >= size) takeBack(repo, old, amended);
      throw error;
    }
  });
}
