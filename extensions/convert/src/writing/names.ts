// The source's tags and bookmarks, each by its name with the hash of a converted changeset.
import { compareText, isHgError, type Repository, toBytes, toText, type Ui } from "amalgam-hg";

type Names = ReadonlyMap<string, string>;

/** Commits a new `.hgtags` on the tip of a branch, if there is a tag that no head has yet. */
export function writeTags(repo: Repository, ui: Ui, tags: Names, branch: string) {
  const heads = repo.query`head()`;
  const known = heads.flatMap((head) => toText(head.file(".hgtags")?.read() ?? new Uint8Array()).split("\n"));
  const knownNames = new Set(known.map((line) => line.trim().replace(/^\S* /, "")));
  if ([...tags.keys()].every((name) => knownNames.has(name))) return undefined;
  ui.status("updating tags\n");
  const own = heads.filter((head) => head.branch === branch);
  const parent = own.findLast(({ extra }) => !("close" in extra)) ?? own.at(-1);
  const lines = Array.from(tags, ([name, id]) => `${id} ${name}\n`).sort(compareText);
  const tagging = {
    parents: parent ? [parent] : [],
    files: new Map([[".hgtags", { contents: toBytes(lines.join("")) }]]),
    message: "update tags",
    user: "convert-repo",
    date: { time: Math.floor(Date.now() / 1000), offset: 0 },
    extra: { branch },
  };
  return { parent, created: repo.createChangeset(tagging, { announce: false }) };
}

export function writeBookmarks(repo: Repository, ui: Ui, bookmarks: Names): void {
  if (bookmarks.size === 0) return;
  ui.status("updating bookmarks\n");
  repo.transaction("bookmark", () => {
    for (const [name, id] of bookmarks) {
      const changeset = repo.find(id);
      try {
        if (changeset) repo.bookmarks.set(name, changeset);
      } catch (error) {
        if (!isHgError(error, "input")) throw error;
        ui.warn(`skipping bookmark '${ui.toLocal(name)}': ${error.message}\n`);
      }
    }
  });
}
