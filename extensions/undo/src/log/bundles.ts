// Finds the bundles that hold changesets which have left the store.
import { type BundledChangeset, isHgError, platform } from "amalgam-hg";
import type { Entry } from "./format.ts";
import { FOLDER, type OperationLog } from "./log.ts";
import { otherShares } from "./shares.ts";

const isSystemError = (error: unknown) => error instanceof Error && "syscall" in error;

function bundlesIn(folder: string): string[] {
  try {
    return platform.files
      .list(folder)
      .flatMap((name) => (name.endsWith(".hg") ? platform.paths.join(folder, name) : []));
  } catch (error) {
    if (isSystemError(error)) return [];
    throw error;
  }
}

/** The log's bundles that no entry has, because the command that saved them was killed. */
export function strayBundles(log: OperationLog): string[] {
  const owned = new Set(log.index.entries.flatMap(({ files }) => files));
  return log.files.list(FOLDER).filter((name) => name.endsWith(".hg") && !owned.has(name));
}

export function bundlesOf({ files }: Entry): string[] {
  return files.filter((name) => name.endsWith(".hg"));
}

/** Chooses bundles, in an order in which they can be added. */
export class BundleChoice {
  /** Absolute paths. */
  readonly chosen: string[] = [];
  /** What they hold and the repository lacks, parents first. */
  readonly coming = new Map<string, BundledChangeset>();
  private readonly own: readonly string[];
  private readonly contents = new Map<string, ReadonlyMap<string, BundledChangeset>>();
  private readonly tried = new Set<string>();
  private readonly missing = new Set<string>();
  private backups: string[] | undefined;

  /** @param names Bundles in the log, which are tried before those in `strip-backup`. */
  constructor(
    private readonly log: OperationLog,
    names: readonly string[],
  ) {
    this.own = names.map((name) => log.pathOf(name));
  }

  /** Nothing for one that is missing or damaged. */
  contentsOf(path: string): ReadonlyMap<string, BundledChangeset> {
    let contents = this.contents.get(path);
    try {
      contents ??= new Map(this.log.repo.storage.bundles.list(path).map((each) => [each.id, each]));
    } catch (error) {
      if (!isHgError(error) && !isSystemError(error)) throw error;
      contents = new Map();
    }
    this.contents.set(path, contents);
    return contents;
  }

  /** Whether the changeset is in the repository, or will be once the chosen bundles are. */
  provide(id: string): boolean {
    const { repo } = this.log;
    if (this.coming.has(id) || repo.find(id)) return true;
    if (this.missing.has(id)) return false;
    for (const path of this.candidates(id)) {
      if (this.tried.has(path) || !this.contentsOf(path).has(id)) continue;
      this.tried.add(path);
      const changesets = this.contentsOf(path);
      const isRooted = ({ parents }: BundledChangeset) =>
        parents.every((parent) => changesets.has(parent) || this.provide(parent));
      if (![...changesets.values()].every(isRooted)) continue;
      this.chosen.push(path);
      for (const changeset of changesets.values())
        if (!repo.find(changeset.id)) this.coming.set(changeset.id, changeset);
      return true;
    }
    this.missing.add(id);
    return false;
  }

  /** Copies the chosen backups into the log, since users clear out `strip-backup`. Gives their names. */
  adopt(): string[] {
    return this.chosen
      .filter((path) => !this.own.includes(path))
      .map((path, index) => {
        const name = this.log.bundleName(`backup-${index}`);
        this.log.write(name, platform.files.read(path));
        return name;
      });
  }

  private *candidates(id: string): Generator<string> {
    yield* this.own;
    const roots = () => [this.log.repo.root, ...otherShares(this.log).map(({ root }) => root)];
    this.backups ??= roots().flatMap((root) => bundlesIn(platform.paths.join(root, ".hg", "strip-backup")));
    // A backup is named after one of the changesets that were stripped.
    yield* this.backups.filter((path) => platform.paths.basename(path).startsWith(id.slice(0, 12)));
    yield* this.backups;
  }
}
