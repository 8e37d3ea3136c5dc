// The preflight of an update, a merge or a graft.
import { compareText, sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import type { Changeset } from "../history/changeset.ts";
import type { FileFlag } from "../history/tree.ts";
import { checksPathConflicts } from "../merge/plan/path-conflicts.ts";
import type { Action, MergePlan } from "../merge/plan/plan.ts";
import type { WorkingCopy } from "../working-copy/working-copy.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { Clearance } from "./clearance.ts";
import { DiskSurvey, type Footprint, type Obstacle } from "./survey.ts";

/**
 * What becomes of an untracked file that differs from the one that is to have its name:
 *
 * - `refuse`: what `merge.checkunknown` or `merge.checkignored` says, which by default is to abort;
 * - `merge`: the same, but where that would abort, the two are merged;
 * - `force`: they are merged;
 * - `back up`: it goes to its backup name, with a warning;
 * - `overwrite`: it is lost, as the user asked.
 */
export type UntrackedRule = "refuse" | "merge" | "force" | "back up" | "overwrite";

/** The tracked files as they are on disk. */
export interface PresentFiles {
  /** Whether a file was just seen there, which saves looking again. */
  has(path: string): boolean;
  paths(): Iterable<string>;
}

const POLICIES = ["abort", "ignore", "warn"];

/** `merge.checkunknown` or `merge.checkignored`, whichever applies to a path. */
export function untrackedPolicy(workingCopy: WorkingCopy): (path: string) => string {
  const [unknown, ignored] = ["checkunknown", "checkignored"].map((name) => {
    const value = workingCopy.repo.config.string("merge", name, "abort");
    if (POLICIES.includes(value)) return value;
    throw new HgError("config", `merge.${name} not valid ('${value}' is none of 'abort', 'ignore', 'warn')`);
  });
  return (path) => (unknown !== ignored && workingCopy.isIgnored(path) ? ignored : unknown);
}

/** Names each file, and gives the error that follows. */
export function untrackedRefusal({ repo }: WorkingCopy, obstacles: readonly Obstacle[]): HgError {
  const kinds = new Map(obstacles.map(({ path, kind }) => [path, kind]));
  for (const path of sortedText(kinds.keys())) {
    const clash =
      kinds.get(path) === "folder" ? "directory conflicts with file" : "file conflicts with directory";
    repo.ui.warn(`${path}: untracked ${kinds.get(path) === "file" ? "file differs" : clash}\n`);
  }
  return new HgError("state", "untracked files in working directory differ from files in requested revision");
}

function footprintOf({ standIns, dirstate }: WorkingCopy, plan: MergePlan): Footprint {
  const arriving = new Map<string, FileFlag>();
  const leaving = new Set<string>();
  plan.actions.forEach((action, path) => {
    if (action.kind === "remove") leaving.add(path);
    else if (action.kind === "get" || action.kind === "get-moved" || action.kind === "move-local")
      arriving.set(path, action.flag);
    else if (action.kind === "move-aside") {
      arriving.set(path, "");
      leaving.add(action.from);
    } else if ("localPath" in action) {
      arriving.set(path, "");
      if (action.move && action.localPath !== undefined && action.localPath !== path)
        leaving.add(action.localPath);
    }
  });
  if (!standIns) return { arriving, leaving };
  for (const name of [...leaving]) {
    const path = standIns.pathOf(name);
    if (path !== undefined && dirstate.isTracked(name)) leaving.add(path);
  }
  for (const [name, flag] of [...arriving]) {
    const path = standIns.pathOf(name);
    if (path !== undefined && !arriving.has(path)) arriving.set(path, flag);
  }
  return { arriving, leaving };
}

class MergePreflight {
  readonly clearance: Clearance;
  private readonly workingCopy: WorkingCopy;
  private readonly footprint: Footprint;
  private readonly survey: DiskSurvey;
  private readonly policyFor: (path: string) => string;
  private readonly refused: Obstacle[] = [];
  /** The first obstacle that no setting allows to be moved. */
  private impasse: HgError | undefined;

  constructor(
    private readonly repo: WorkingRepository,
    private readonly plan: MergePlan,
    private readonly other: Changeset,
    private readonly rule: UntrackedRule,
  ) {
    this.workingCopy = repo.workingCopy;
    this.footprint = footprintOf(this.workingCopy, plan);
    this.survey = new DiskSurvey(this.workingCopy, this.footprint);
    this.clearance = new Clearance(repo, this.footprint.arriving);
    this.policyFor = this.discardsChanges ? () => "warn" : untrackedPolicy(this.workingCopy);
  }

  private get discardsChanges(): boolean {
    return this.rule === "overwrite" || this.rule === "back up";
  }

  run(present: PresentFiles): void {
    const { plan, survey, other, footprint } = this;
    const found: [path: string, Obstacle][] = [];
    footprint.arriving.forEach((flag, path) => {
      const obstacle = survey.obstacleTo(path, present.has(path));
      if (obstacle) found.push([path, obstacle]);
      if (flag === "l" && plan.actions.get(path)?.kind === "get")
        survey.requireLinkable(path, other.read(path));
    });
    for (const [path, obstacle] of found.sort(([left], [right]) => compareText(left, right))) {
      const action = plan.actions.get(path) as Action;
      if (obstacle.kind === "file" && this.standsForRealFile(path)) this.settleRealFile(path);
      else if (obstacle.kind === "file") this.settleFile(path, action);
      else this.settleClash(path, obstacle);
    }
    if (this.refused.length > 0) throw untrackedRefusal(this.workingCopy, this.refused);
    survey.requireDistinctNames(() => this.filesThatStay(present));
    for (const path of footprint.leaving) survey.requireRemovable(path);
    if (this.impasse) throw this.impasse;
  }

  private filesThatStay(present: PresentFiles): string[] {
    const { plan } = this;
    const moved = new Set(plan.select("move-local").map(([, { from }]) => from));
    return [...present.paths()].filter(
      (path) => !moved.has(path) && plan.actions.get(path)?.kind !== "forget",
    );
  }

  private standsForRealFile(path: string): boolean {
    const { standIns } = this.workingCopy;
    return standIns !== undefined && this.footprint.arriving.has(standIns.nameOf(path));
  }

  /** It may be too large to read, so it is compared by its stand-in. */
  private settleRealFile(path: string): void {
    const { workingCopy, other, rule } = this;
    const { standIns, dirstate } = workingCopy;
    if (!standIns || rule === "overwrite" || dirstate.isTracked(path)) return;
    const [name, stats] = [standIns.nameOf(path), standIns.stat(path)];
    if (dirstate.isTracked(name) || (this.discardsChanges && dirstate.get(name))) return;
    if (stats && other.has(name) && standIns.describe(path, stats).equals(other.read(name))) return;
    if (rule === "refuse" || rule === "merge") this.followPolicy(path, { kind: "file", path });
    else this.clearance.add(path, path, "move", { sparesOlder: true, warns: true });
  }

  private settleFile(path: string, action: Action): void {
    const { workingCopy, other, rule, clearance } = this;
    if (rule === "overwrite" || workingCopy.dirstate.isTracked(path)) return;
    // A stand-in that nothing tracks is no work of the user's.
    if (workingCopy.standIns?.pathOf(path) !== undefined) return;
    const isKnown = this.survey.isKnown(path);
    // A forgotten file is an uncommitted change, and another spelling of a tracked one is that file.
    if (isKnown && (this.discardsChanges || !workingCopy.dirstate.get(path))) return;
    const source = "from" in action ? action.from : path;
    const contents = workingCopy.read(path);
    const isStoredIn = (tree: Changeset) => tree.has(source) && tree.read(source).equals(contents);
    if (isStoredIn(other)) return;
    const policy = this.policyFor(path);
    const isChecked = !isKnown && ["get", "get-moved", "deleted-changed"].includes(action.kind);
    const ancestor = isChecked && action.kind === "get" ? action.createdSince : undefined;
    if (ancestor && (rule === "force" || (rule === "merge" && policy === "abort"))) {
      const paths = { localPath: path, otherPath: path, ancestorPath: undefined };
      const reason = "remote differs from untracked local";
      this.plan.actions.set(path, { kind: "merge", ...paths, ancestor, reason });
      clearance.add(path, path, "copy", { sparesOlder: true });
    } else if (isChecked && (rule === "refuse" || ancestor)) this.followPolicy(path, { kind: "file", path });
    else if (!isStoredIn(workingCopy.parent1)) {
      // Mercurial overwrites it. A forced merge asks for that, so its output and its files stay Mercurial's.
      const isForced = rule === "force";
      clearance.add(path, path, isForced ? "stow" : "move", { sparesOlder: true, warns: !isForced });
    }
  }

  /** A file and a folder want one name. */
  private settleClash(path: string, obstacle: Obstacle): void {
    const { survey, rule, clearance } = this;
    const isWritten = obstacle.path !== path && this.footprint.arriving.has(obstacle.path);
    if (!checksPathConflicts(this.repo) || obstacle.kind === "repository above" || isWritten)
      this.impasse ??= survey.refusal(path, obstacle);
    else if (rule === "overwrite") clearance.add(path, obstacle.path, "discard");
    else if (rule === "refuse" && survey.isUntracked(obstacle)) this.followPolicy(path, obstacle);
    else clearance.add(path, obstacle.path, "move", { sparesOlder: true, warns: true });
  }

  private followPolicy(path: string, obstacle: Obstacle): void {
    const policy = this.policyFor(obstacle.path);
    if (policy === "abort") this.refused.push(obstacle);
    else this.clearance.add(path, obstacle.path, "move", { warns: policy === "warn" });
  }
}

/**
 * Throws if the plan cannot be carried out whole, and otherwise says how to make room for it. It changes no
 * file, and prints only the names of the untracked files for which it throws. The plan may gain merges.
 */
export function preflightMerge(
  repo: WorkingRepository,
  plan: MergePlan,
  other: Changeset,
  present: PresentFiles,
  rule: UntrackedRule,
): Clearance {
  const preflight = new MergePreflight(repo, plan, other, rule);
  preflight.run(present);
  return preflight.clearance;
}
