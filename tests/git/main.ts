// npm run compare:git -- REPOSITORY [REFERENCE]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { checkRoundTrip, hasHgGit } from "./round-trip.ts";

const USAGE = `npm run compare:git -- REPOSITORY [REFERENCE]

Clones a local Git repository with Amalgam and with hg-git, and requires the same hashes, bookmarks and tags. Then pushes
to an empty Git repository, and requires every commit and ref of the original there, and a clean git fsck.

hg-git's clone is kept in the folder REFERENCE, and is used again if that exists. It needs Debian's mercurial-git.`;

const [source, reference] = process.argv.slice(2).map((path) => resolve(path));
const scratch = mkdtempSync(join(tmpdir(), "amalgam-check-git-"));
try {
  if (!source || !hasHgGit) throw new Error(USAGE);
  const { commits, refs, fsck } = checkRoundTrip({
    source,
    scratch,
    reference: reference ?? join(scratch, "reference"),
  });
  console.log(`${commits} commits have hg-git's hashes, and came back with their ids and ${refs} refs.`);
  console.log(fsck().join("\n") || "git fsck is clean.");
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
