import { Matcher } from "@amalgam/match/matcher";
import { ancestorsOf } from "@amalgam/match/paths";
import type { DirstateEntry } from "@amalgam/store/dirstate/entry";
import type { DirstateListing } from "@amalgam/store/dirstate/format";
import { PathList } from "@amalgam/store/dirstate/path-list";

function isSameEntry(left: DirstateEntry, right: DirstateEntry): boolean {
  return (
    left.seconds === right.seconds &&
    left.nanoseconds === right.nanoseconds &&
    left.size === right.size &&
    left.mode === right.mode &&
    left.tracked === right.tracked &&
    left.inParent1 === right.inParent1 &&
    left.fromMerge === right.fromMerge &&
    left.secondIsAmbiguous === right.secondIsAmbiguous
  );
}

function isUnder(paths: ReadonlySet<string>, path: string): boolean {
  for (let end = path.length; end > 0; end = path.lastIndexOf("/", end - 1))
    if (paths.has(path.slice(0, end))) return true;
  return false;
}

/** Chooses these paths and all below them, and leads a search to them from the root. */
export function matchSuspects(suspects: ReadonlySet<string>): Matcher {
  const above = new Set([...suspects].flatMap((path) => ["", ...ancestorsOf(path)]));
  return new Matcher({
    kind: "patterns",
    matches: (path) => isUnder(suspects, path),
    visitDirectory: (directory) => (isUnder(suspects, directory) ? "all" : above.has(directory)),
    describe: () => "<suspectsmatcher>",
  });
}

/** The dirstate as the last scan saw it. */
export class SeenEntries {
  private readonly entries = new Map<string, DirstateEntry>();
  /** All that have ever had an entry below them. */
  private readonly folders = new Set<string>();
  private listing: DirstateListing | undefined;

  /** Gives the paths whose entries have come, gone or changed, or that are copies. */
  update(listing: DirstateListing): string[] {
    const { entries, folders } = this;
    const { entryAt, copies } = listing;
    const differing = [...copies.keys()];
    if (listing === this.listing) return differing;
    this.listing = listing;
    const paths = listing.paths.strings;
    for (let index = 0; index < paths.length; index++) {
      const [path, entry] = [paths[index], entryAt(index)];
      const before = entries.get(path);
      if (before && isSameEntry(before, entry)) continue;
      entries.set(path, entry);
      differing.push(path);
      if (before || folders.has(path.slice(0, Math.max(path.lastIndexOf("/"), 0)))) continue;
      for (const folder of ["", ...ancestorsOf(path)]) folders.add(folder);
    }
    if (entries.size === paths.length) return differing;
    const present = new Set(paths);
    for (const path of entries.keys()) if (!present.has(path) && entries.delete(path)) differing.push(path);
    return differing;
  }

  /** The entries that are suspects, or below one. */
  among(suspects: ReadonlySet<string>): Pick<DirstateListing, "paths" | "entryAt"> {
    const { entries } = this;
    const folders = new Set([...suspects].filter((path) => this.folders.has(path)));
    const paths =
      folders.size === 0
        ? [...suspects].filter((path) => entries.has(path))
        : [...entries.keys()].filter((path) => suspects.has(path) || isUnder(folders, path));
    return { paths: new PathList(paths), entryAt: (index) => entries.get(paths[index]) as DirstateEntry };
  }
}
