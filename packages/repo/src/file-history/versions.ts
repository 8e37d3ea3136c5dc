// The graph of the versions that a file comes from. Most of it is straight, and each straight run is one node.
import { NULL_REV, WORKING_REV } from "@amalgam/base/node-id";
import type { Filelog } from "@amalgam/store/filelog";
import { AncestorSet } from "@amalgam/store/revlog/graph";
import { type AncestryTest, type FileRevision, linkedFileRevision } from "./revisions.ts";

export interface Version {
  readonly file: FileRevision;
  /**
   * The filelog's revisions between the only parent and this version, oldest first. Each of them, and this one,
   * is stored as a delta from the one before.
   */
  run: readonly number[];
  parents: readonly Version[];
  children: number;
}

export interface VersionOptions {
  /** Whether to go on through copies and renames. */
  readonly follow: boolean;
  /** Changesets whose versions must stay out of runs. */
  readonly skip?: { has(rev: number): boolean };
}

const LONGEST_RUN = 2048;

/** For each revision, how many children it has, up to 255. */
function countChildren(filelog: Filelog): Uint8ClampedArray {
  const counts = new Uint8ClampedArray(filelog.length);
  for (let rev = 0; rev < filelog.length; rev++) {
    const first = filelog.parent1(rev);
    const second = filelog.parent2(rev);
    if (first !== NULL_REV) counts[first]++;
    if (second !== NULL_REV) counts[second]++;
  }
  return counts;
}

export class VersionGraph {
  readonly newest: Version;
  private readonly ancestry: AncestryTest;
  private readonly versions = new Map<string, Version>();
  private readonly childCounts = new Map<string, Uint8ClampedArray>();
  private readonly unlinked: Version[] = [];

  constructor(
    start: FileRevision,
    private readonly options: VersionOptions,
  ) {
    const heads = start.rev === WORKING_REV ? start.parents().map((parent) => parent.rev) : [start.rev];
    const ancestors = new AncestorSet(start.repo.changelog, heads);
    this.ancestry = (rev) => ancestors.has(rev);
    this.newest = this.versionOf(start);
    for (let version = this.unlinked.pop(); version; version = this.unlinked.pop()) this.link(version);
  }

  private versionOf(file: FileRevision): Version {
    const key = `${file.fileRev} ${file.path}`;
    let version = this.versions.get(key);
    if (!version) {
      version = { file, run: [], parents: [], children: 0 };
      this.versions.set(key, version);
      this.unlinked.push(version);
    }
    version.children++;
    return version;
  }

  private link(version: Version): void {
    const { file } = version;
    const run = file.fileRev === WORKING_REV || this.options.skip?.has(file.rev) ? [] : this.runBefore(file);
    const oldest = run.length > 0 ? linkedFileRevision(file.repo, file.path, run[0]) : file;
    version.run = run;
    version.parents = oldest
      .parents(this.ancestry)
      .filter((parent) => this.options.follow || parent.path === file.path)
      .map((parent) => this.versionOf(parent));
  }

  private runBefore({ repo, path, fileRev }: FileRevision): number[] {
    const filelog = repo.store.filelog(path);
    const { index } = filelog;
    const childCounts = this.childCounts.get(path) ?? countChildren(filelog);
    this.childCounts.set(path, childCounts);
    const run: number[] = [];
    for (let rev = fileRev; run.length <= LONGEST_RUN; ) {
      const parent = index.parent1(rev);
      // A first version may be a copy, whose stored text is not its contents.
      const isStraight = index.parent2(rev) === NULL_REV && index.parent1(parent) !== NULL_REV;
      if (!isStraight || index.deltaBase(rev) !== parent || index.flags(rev) || index.flags(parent)) break;
      run.push(rev);
      const link = index.linkRev(parent);
      if (childCounts[parent] > 1 || !this.ancestry(link) || this.options.skip?.has(link)) break;
      rev = parent;
    }
    return run.slice(1).reverse();
  }
}
