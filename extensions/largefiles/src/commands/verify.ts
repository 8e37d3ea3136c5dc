// What `--large`, `--lfa` and `--lfc` add to `hg verify`.
import { type Changeset, platform, type Repository } from "amalgam-hg";
import { defaultAccess } from "../store/fetching.ts";
import { hashOf, LocalStore } from "../store/local-store.ts";
import { type Largefile, largefilesChangedBy, largefilesIn } from "../store/stand-ins.ts";
import { lackedBy } from "../store/transfer.ts";

interface Version extends Largefile {
  /** The first changeset that has it. */
  readonly changeset: Changeset;
}

/** One for each revision of a stand-in. */
function versionsIn(changesets: readonly Changeset[], isWholeHistory: boolean): Version[] {
  const versions = new Map<string, Version>();
  for (const changeset of changesets) {
    for (const file of isWholeHistory ? largefilesChangedBy([changeset]) : largefilesIn(changeset)) {
      const key = `${changeset.file(`.hglf/${file.path}`)?.introducedBy.id} ${file.path}`;
      if (!versions.has(key)) versions.set(key, { ...file, changeset });
    }
  }
  return [...versions.values()];
}

/** A version need only be here or in the default store. Tells whether all are, and those that were read are sound. */
export async function verifyLargefiles(repo: Repository, { lfa = false, lfc = false }): Promise<boolean> {
  const { ui } = repo;
  const changesets = lfa ? repo.revs("all()") : [repo.workingCopy.parent];
  ui.status(`searching ${changesets.length} changesets for largefiles\n`);
  const versions = versionsIn(changesets, lfa);
  const problems = new Map<Largefile, string>();
  const hashes = new Map<string, string>();
  const inspect = (version: Largefile, path: string) => {
    if (lfc && !hashes.has(path)) hashes.set(path, hashOf(platform.files.readPieces(path)));
    if (lfc && hashes.get(path) !== version.hash) problems.set(version, `references corrupted ${path}`);
  };
  const store = new LocalStore(repo);
  const absent = versions.filter((version) => {
    const path = store.findOwn(version.hash);
    if (path) inspect(version, path);
    return !path;
  });
  if (absent.length > 0) {
    await repo.withRemote(defaultAccess(repo).location, {}, async (remote) => {
      const lacked = new Set(await lackedBy(repo, remote, absent));
      const theirs = remote.root ? new LocalStore(repo, remote.root) : undefined;
      for (const version of absent) {
        const path = theirs?.findOwn(version.hash) ?? theirs?.findCached(version.hash);
        if (path) inspect(version, path);
        else if (lacked.has(version))
          problems.set(version, theirs ? `references missing ${theirs.pathOf(version.hash)}` : "missing");
      }
    });
  }
  for (const version of versions.filter((each) => problems.has(each))) {
    const { rev, shortId } = version.changeset;
    ui.warn(`changeset ${rev}:${shortId}: ${version.path} ${problems.get(version)}\n`);
  }
  const count = new Set(versions.map(({ path }) => path)).size;
  ui.status(
    `verified ${lfc ? "contents" : "existence"} of ${versions.length} revisions of ${count} largefiles\n`,
  );
  return problems.size === 0;
}
