import type { NodeId } from "@amalgam/base/node-id";
import { commonAncestor } from "../history/ancestors.ts";
import type { FileFlag } from "../history/tree.ts";
import type { WorkingCopy } from "./working-copy.ts";

const FILE = "kept-flags";

export class KeptFlags {
  private loaded: Map<string, FileFlag> | undefined;
  private hasChanged = false;

  constructor(private readonly workingCopy: WorkingCopy) {}

  of(path: string): FileFlag {
    return this.flags().get(path) ?? this.inherited(path);
  }

  set(path: string, flag: FileFlag): void {
    this.flags().set(path, flag);
    this.hasChanged = true;
  }

  /** The files stay as they are when the first parent changes, and so must their flags. */
  beforeMove(parent: NodeId): void {
    const { repo, dirstate } = this.workingCopy;
    this.flags();
    this.hasChanged = true;
    if ([dirstate.parents[0], parent].some((id) => repo.findRev(id) === undefined)) return;
    for (const [path, { before, after }] of this.workingCopy.parent1.manifest.diff(
      repo.changeset(parent).manifest,
    )) {
      if (before && before.flag !== after?.flag) this.set(path, this.of(path));
    }
  }

  /** Waits for the end of a transaction, since the parent is not settled until then. */
  save(): void {
    const { repo } = this.workingCopy;
    if (!this.hasChanged || repo.currentTransaction?.running) return;
    const { dirstate, parent1 } = this.workingCopy;
    const lines = [...this.flags()]
      .filter(
        ([path, flag]) =>
          dirstate.isTracked(path) && (flag !== parent1.flag(path) || flag !== this.inherited(path)),
      )
      .map(([path, flag]) => `${flag || "-"} ${path}\n`);
    if (lines.length > 0) repo.metadata.write(FILE, [`1 ${dirstate.parents[0]}\n`, ...lines]);
    else repo.metadata.remove(FILE);
    this.hasChanged = false;
    this.loaded = undefined;
  }

  /** Like the files that they stand for, flags that were set outlast a transaction that is aborted. */
  refresh(): void {
    if (!this.hasChanged) this.loaded = undefined;
  }

  /** In a merge, that of the side which has changed it. */
  private inherited(path: string): FileFlag {
    const { parents } = this.workingCopy;
    const source = this.workingCopy.copySource(path) ?? path;
    const [first = parents[0], second] = parents.filter((parent) => parent.has(source));
    const flag = first.flag(source);
    if (!second || second.flag(source) === flag) return flag;
    return commonAncestor(first, second).flag(source) === flag ? second.flag(source) : flag;
  }

  private flags(): Map<string, FileFlag> {
    if (!this.loaded) {
      const { repo, dirstate } = this.workingCopy;
      const [header, ...lines] = repo.metadata.readTextIfExists(FILE)?.split("\n") ?? [];
      const entries = (header === `1 ${dirstate.parents[0]}` ? lines : []).filter((line) =>
        /^[xl-] /.test(line),
      );
      this.loaded = new Map(entries.map((line) => [line.slice(2), line[0].replace("-", "") as FileFlag]));
    }
    return this.loaded;
  }
}
