// Keeps a merge or an update from overwriting files that are not tracked.
import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { listDirectory } from "@amalgam/base/files";
import { ancestorsOf } from "@amalgam/match/paths";
import type { Changeset } from "../changeset.ts";
import type { WorkingCopy } from "../working-copy/working-copy.ts";
import { trackedSpellingTest } from "./case-folding.ts";
import { checksPathConflicts } from "./path-conflicts.ts";
import { COMBINE_KINDS, type MergePlan } from "./plan.ts";

const POLICIES = ["abort", "ignore", "warn"];

export class UntrackedFiles {
  private readonly policies: { readonly unknown: string; readonly ignored: string };
  private readonly isKnown: (path: string) => boolean;

  constructor(
    private readonly workingCopy: WorkingCopy,
    private readonly other: Changeset,
  ) {
    const policy = (name: string) => {
      const value = workingCopy.repo.config.string("merge", name, "abort");
      if (POLICIES.includes(value)) return value;
      throw new HgError(
        "config",
        `merge.${name} not valid ('${value}' is none of 'abort', 'ignore', 'warn')`,
      );
    };
    this.policies = { unknown: policy("checkunknown"), ignored: policy("checkignored") };
    this.isKnown = trackedSpellingTest(workingCopy);
  }

  /** Throws if files are in the way, unless the settings allow moving them to their backup names. */
  refuseOrBackUp(plan: MergePlan): void {
    const checksPaths = checksPathConflicts(this.workingCopy.repo);
    const files = new Set<string>();
    const obstacles = new Set<string>();
    for (const [path, action] of plan.select("create", "deleted-changed", "get-moved")) {
      const differs = this.differs(path, action.kind === "get-moved" ? action.from : path);
      const obstacle =
        checksPaths && !differs && action.kind !== "get-moved" ? this.obstacleTo(path) : undefined;
      if (differs) files.add(path);
      else if (obstacle !== undefined) obstacles.add(obstacle);
      if (differs || obstacle !== undefined) plan.displaced.add(path);
    }
    const conflicts = sortedText([...files, ...obstacles]);
    const refused = conflicts.filter((path) => this.policyFor(path) === "abort");
    for (const path of refused) {
      const clash = this.isFile(path) ? "file conflicts with directory" : "directory conflicts with file";
      this.warn(path, `untracked ${files.has(path) ? "file differs" : clash}`);
    }
    if (refused.length > 0) {
      throw new HgError(
        "state",
        "untracked files in working directory differ from files in requested revision",
      );
    }
    for (const path of conflicts) if (this.policyFor(path) === "warn") this.warnOfReplacing(path);
  }

  /** For grafts and forced merges: a file in the way is merged with the new one, where others would abort. */
  mergeOrBackUp(plan: MergePlan, alwaysMerge: boolean): void {
    for (const [path, { ancestor }] of plan.select("create")) {
      if (!ancestor || !this.differs(path, path)) continue;
      const policy = this.policyFor(path);
      if (alwaysMerge || policy === "abort") {
        const paths = { localPath: path, otherPath: path, ancestorPath: undefined };
        plan.actions.set(path, {
          kind: "merge",
          ...paths,
          ancestor,
          reason: "remote differs from untracked local",
        });
      } else {
        if (policy === "warn") this.warnOfReplacing(path);
        plan.displaced.add(path);
      }
    }
  }

  /** Backs up whatever else would be lost: a forgotten file, or one under the new name of a merged file. */
  backUpTheRest(plan: MergePlan): void {
    const { workingCopy, other } = this;
    for (const [path, action] of plan.select("get-moved", "move-local", ...COMBINE_KINDS)) {
      const isInput = "localPath" in action && action.localPath === path;
      if (isInput || plan.displaced.has(path) || workingCopy.has(path) || !this.isFile(path)) continue;
      const source = "from" in action ? action.from : path;
      const isStoredIn = (tree: Changeset) =>
        tree.has(source) && tree.read(source).equals(workingCopy.read(path));
      if (isStoredIn(other) || isStoredIn(workingCopy.parent1)) continue;
      this.warnOfReplacing(path);
      plan.displaced.add(path);
    }
  }

  private isFile(path: string): boolean {
    const { files } = this.workingCopy;
    return files.isFileOrLink(path) && files.isReachable(path);
  }

  private differs(path: string, otherPath: string): boolean {
    if (!this.isFile(path) || this.isKnown(path)) return false;
    return !this.other.read(otherPath).equals(this.workingCopy.read(path));
  }

  /** An untracked file where a directory has to be, or a directory with untracked files where the file has to be. */
  private obstacleTo(path: string): string | undefined {
    const { files } = this.workingCopy;
    const above = ancestorsOf(path).findLast((directory) => this.isFile(directory));
    if (above !== undefined) return this.isKnown(above) ? undefined : above;
    const hasUntracked = (entry: string): boolean =>
      files.isDirectory(entry)
        ? listDirectory(files.pathOf(entry)).some((name) => hasUntracked(`${entry}/${name}`))
        : !this.isKnown(entry);
    return files.isDirectory(path) && hasUntracked(path) ? path : undefined;
  }

  private policyFor(path: string): string {
    const { unknown, ignored } = this.policies;
    return unknown !== ignored && this.workingCopy.isIgnored(path) ? ignored : unknown;
  }

  private warnOfReplacing(path: string): void {
    this.warn(path, `replacing untracked ${this.isFile(path) ? "file" : "files in directory"}`);
  }

  private warn(path: string, message: string): void {
    this.workingCopy.repo.ui.warn(`${path}: ${message}\n`);
  }
}
