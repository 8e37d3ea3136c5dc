import { defineCommand, HgError, platform, type Repository } from "amalgam-hg";

function checkOutFirst(repo: Repository, fragment: string | undefined): void {
  repo.ui.status("updating working directory\n");
  const target = fragment ? repo.lookup(fragment) : (repo.query`present(default)`[0] ?? repo.lookup("tip"));
  repo.printCounts(repo.workingCopy.checkout(target, { merge: true }));
}

export default defineCommand({
  name: "share",
  summary: "make a working copy that uses another repository's history",
  usage: "[-U] [-B] SOURCE [DEST]",
  description: `A commit in either is at once in both. So is a strip or a rollback: if it removes the changeset that the
other working copy is on, that one is left with an unknown parent.`,
  options: {
    noupdate: { short: "U", type: "boolean", help: "check nothing out" },
    bookmarks: { short: "B", type: "boolean", help: "share the bookmarks too" },
    relative: { type: "boolean", help: "record the source by a relative path" },
  },
  arguments: { min: 1, max: 2 },
  repository: "none",
  async run({ ui, repositories, options, args }) {
    const source = repositories?.locate(args[0]);
    if (!repositories || !source || source.isRemote)
      throw new HgError("abort", "can only share local repositories");
    const { basename, resolve } = platform.paths;
    const destination = args[1]
      ? repositories.locate(args[1]).location
      : basename(resolve(ui.cwd, source.path));
    await repositories.createShare(source.path, destination, options, (share) => {
      if (!options.noupdate) checkOutFirst(share, source.fragment);
    });
  },
});
