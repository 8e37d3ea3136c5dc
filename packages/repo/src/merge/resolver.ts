import { EMPTY_BYTES } from "@amalgam/base/bytes";
import { NULL_ID, NULL_REV } from "@amalgam/base/node-id";
import type { FileState } from "@amalgam/store/dirstate/entry";
import type { FileFlag } from "../history/tree.ts";
import { pathDisplay } from "../working-copy/patterns.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import type { CombineAction, Reporter } from "./plan/plan.ts";
import type { MergeTarget } from "./plan/target.ts";
import { mergeStandIn } from "./stand-ins.ts";
import { type FileConflict, type MergeState, setExtra } from "./state/state.ts";
import type { FileMerge, FileVersion, Outcome, Side } from "./tools/file-merge.ts";
import { announceResolution, offerConflict } from "./tools/listeners.ts";
import { mergeFile } from "./tools/merge-file.ts";

/** The counts that `hg update` and `hg merge` report. */
export interface MergeCounts {
  updated: number;
  merged: number;
  removed: number;
  unresolved: number;
}

/** What the outcome of a change/delete conflict means for the tracking of its file. */
type Consequence = "forget" | "remove" | "get" | "keep";

/** Takes the files of a merge state through their merge tools. */
export class Resolver {
  readonly counts = { updated: 0, merged: 0, removed: 0 };
  private readonly consequences = new Map<string, Consequence>();
  private readonly repo: WorkingRepository;
  private readonly display: (path: string) => string;

  constructor(
    readonly state: MergeState,
    private readonly target: MergeTarget,
    private readonly reporter: Reporter,
  ) {
    this.repo = target.repo;
    this.display = pathDisplay(this.repo);
  }

  /** Enters a file into the merge state, and saves its local version. */
  add(path: string, { localPath, otherPath, ancestorPath, ancestor }: CombineAction): void {
    const { repo, state, target } = this;
    const ancestorId = ancestorPath === undefined ? undefined : ancestor.fileId(ancestorPath);
    state.entries.set(path, {
      kind: "file",
      resolved: false,
      localKey: localPath === undefined ? NULL_ID : target.preserve(localPath),
      localPath: localPath ?? ancestorPath ?? path,
      localFlag: localPath === undefined ? "" : target.flag(localPath),
      ancestorPath: (ancestorId ? ancestorPath : localPath) ?? path,
      ancestorId: ancestorId ?? NULL_ID,
      otherPath: otherPath ?? ancestorPath ?? path,
      otherId: (otherPath && repo.changeset(state.otherId).fileId(otherPath)) || NULL_ID,
    });
    setExtra(state.extras, path, "ancestorlinknode", ancestorId ? ancestor.id : NULL_ID);
  }

  /** Merges a file from its saved versions, unless it is resolved. Tells whether it is now. */
  resolve(path: string): boolean {
    const { state, target } = this;
    const entry = state.entries.get(path);
    if (entry?.kind !== "file" || entry.resolved) return entry?.resolved ?? true;
    const merge = this.prepare(path, entry);
    const { local, other } = merge;
    if (local.isMissing) target.remove(path);
    else target.write(path, local.contents, local.flag);
    setExtra(state.extras, path, "merged", "yes");
    if (!local.isMissing && !other.isMissing && local.contents.equals(other.contents)) {
      state.entries.delete(path);
      this.counts.updated++;
      return true;
    }
    const standIn = this.repo.services.standIns && mergeStandIn(merge);
    const answered = standIn ?? offerConflict(merge);
    const outcome = answered ?? mergeFile(this.normalized(merge));
    entry.resolved = outcome !== "unresolved";
    this.noteOutcome(merge, outcome);
    if (entry.resolved && !answered) announceResolution(merge);
    return entry.resolved;
  }

  /** The versions of a file that has been resolved. */
  resolvedMerge(path: string): FileMerge | undefined {
    const entry = this.state.entries.get(path);
    return entry?.kind === "file" && entry.resolved ? this.prepare(path, entry) : undefined;
  }

  /** Tracks or stops tracking the files whose change/delete conflicts were decided. */
  recordConsequences(isBranchMerge: boolean): void {
    for (const [path, consequence] of this.consequences) {
      const wasInParent = () => this.repo.changeset(this.state.localId).has(path);
      const before = this.target.trackingOf(path);
      const states: Record<Consequence, () => FileState> = {
        forget: () => ({}),
        // A graft has one parent, as an update does, but that parent has the file.
        remove: () => ({ inParent1: isBranchMerge || this.repo.workingCopy.parent1.has(path) }),
        keep: () => ({ tracked: true, inParent1: isBranchMerge && wasInParent() }),
        get: () => ({
          tracked: true,
          inParent1: !isBranchMerge || before?.inParent1,
          fromMerge: isBranchMerge,
        }),
      };
      this.target.track(path, states[consequence]());
    }
  }

  private noteOutcome({ path, local, other }: FileMerge, outcome: Outcome): void {
    if (local.isMissing) this.consequences.set(path, outcome === "deleted" ? "forget" : "get");
    else if (other.isMissing) this.consequences.set(path, outcome === "deleted" ? "remove" : "keep");
    if (outcome !== "unresolved")
      this.counts[this.consequences.get(path) === "remove" ? "removed" : "merged"]++;
  }

  /** The sides may have been committed under different rules for line ends, which is no conflict. */
  private normalized(merge: FileMerge): FileMerge {
    const { filters } = this.repo.workingCopy;
    const [local, other, base] = [merge.local, merge.other, merge.base].map((version) => ({
      ...version,
      contents: filters.normalize(version.contents, { path: merge.path, flag: version.flag }),
    }));
    return { ...merge, local, other, base };
  }

  private prepare(path: string, entry: FileConflict): FileMerge {
    const { repo, state, target, reporter, display } = this;
    const { localPath, otherPath, ancestorPath, ancestorId } = entry;
    const [localLabel, otherLabel, baseLabel = "base"] = state.labels ?? ["local", "other"];
    const otherChangeset = repo.changeset(state.otherId);
    const ancestor = repo.changeset(state.extras.get(path)?.get("ancestorlinknode") ?? NULL_REV);
    const filelog = repo.store.filelog(ancestorPath);
    const contents = (isMissing: boolean, read: () => Buffer) => ({
      isMissing,
      contents: isMissing ? EMPTY_BYTES : read(),
    });
    const base: FileVersion = {
      ...{ path: ancestorPath, flag: ancestor.flag(ancestorPath), label: baseLabel, changeset: ancestor },
      ...contents(ancestorId === NULL_ID, () => filelog.contents(filelog.rev(ancestorId))),
    };
    const other: FileVersion = {
      ...{
        path: otherPath,
        flag: otherChangeset.flag(otherPath),
        label: otherLabel,
        changeset: otherChangeset,
      },
      ...contents(entry.otherId === NULL_ID, () => otherChangeset.read(otherPath)),
    };
    const flag = this.mergeFlags(entry.localFlag, { other, base });
    const local: FileVersion = {
      ...{ path: localPath, flag, label: localLabel, changeset: repo.changeset(state.localId) },
      ...contents(entry.localKey === NULL_ID, () => target.preserved(entry.localKey)),
    };
    return { repo, target, reporter, display, path, local, other, base };
  }

  /** The executable bit merges on its own, unless a symbolic link is involved. */
  private mergeFlags(
    local: FileFlag,
    { other, base }: Record<Exclude<Side, "local">, FileVersion>,
  ): FileFlag {
    if (local === other.flag || [local, other.flag, base.flag].includes("l")) return local;
    if (!base.isMissing) return local === base.flag ? other.flag : local;
    this.reporter.warn(
      `warning: cannot merge flags for ${base.path} without common ancestor - keeping local flags\n`,
    );
    return local;
  }
}
