// `.hg/logexchange/bookmarks` and `branches` hold the version 0, an empty line, and then a line for each name: a hash, the
// remote and the name, with zero bytes between them.
import { type Counterpart, compareText, type Repository, toText } from "amalgam-hg";

export type Kind = "bookmarks" | "branches";

export interface Entry {
  readonly id: string;
  readonly remote: string;
  readonly name: string;
}

export function readEntries(repo: Repository, kind: Kind): Entry[] {
  const lines = toText(repo.metadata.read(`logexchange/${kind}`) ?? new Uint8Array()).split("\n");
  return lines.flatMap((line) => {
    const [id, remote, name] = line.trim().split("\0");
    return name === undefined ? [] : { id, remote, name };
  });
}

function replaceEntries(
  repo: Repository,
  kind: Kind,
  remote: string,
  names: readonly (readonly [name: string, id: string])[],
) {
  const before = readEntries(repo, kind);
  if (before.length + names.length === 0) return;
  const lineOf = ({ id, remote, name }: Entry) => `${id}\0${remote}\0${name}\n`;
  const others = before
    .filter((entry) => entry.remote !== remote)
    .map(lineOf)
    .sort(compareText);
  const own = names
    .toSorted(([left], [right]) => compareText(left, right))
    .map(([name, id]) => lineOf({ id, remote, name }));
  repo.metadata.write(`logexchange/${kind}`, ["0\n\n", ...others, ...own].join(""));
}

/** Notes where the other repository has its names, as far as those changesets are here. */
export async function recordNames(repo: Repository, other: Counterpart): Promise<void> {
  const { pathNames, location } = other;
  const remote =
    pathNames.find((name) => name !== "default" && name !== "default-push") ?? pathNames[0] ?? location;
  const bookmarks = [...(await other.bookmarks())].filter(([, id]) => repo.find(id)?.hidden === false);
  const branches = [...(await other.branchHeads())].flatMap(([name, ids]) =>
    ids.filter((id) => repo.find(id)?.obsolete === false).map((id) => [name, id] as const),
  );
  // A push may come from a repository that we cannot write, and has then succeeded all the same.
  const isRecorded = repo.tryWithLock(() => {
    replaceEntries(repo, "bookmarks", remote, bookmarks);
    replaceEntries(repo, "branches", remote, branches);
  });
  if (!isRecorded) repo.ui.warn(`cannot lock the repository, so the names of ${remote} are not recorded\n`);
}
