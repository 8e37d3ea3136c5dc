// The preflight of a patch, or of a series of them.
import { HgError } from "@amalgam/base/errors";
import { locateChange, type PathOptions } from "@amalgam/text/patch/locate";
import type { FilePatch } from "@amalgam/text/patch/parse";
import type { FileFlag } from "../history/tree.ts";
import type { WorkingCopy } from "../working-copy/working-copy.ts";
import { DiskSurvey, type Obstacle } from "./survey.ts";

/** A patch that would create a file where something untracked is. */
export interface BlockedPatch {
  readonly patch: FilePatch;
  readonly obstacle: Obstacle;
}

export function untrackedFileRefusal(path: string): HgError {
  return new HgError("state", `cannot patch ${path}: file is not tracked`);
}

/** A name that a tracked file has is no obstacle here, but a conflict: it is for the patch to report. */
export class PatchPreflight {
  private readonly arriving = new Map<string, FileFlag>();
  private readonly leaving = new Set<string>();

  /** @param isPartial Whether a patch is wanted even if it cannot change every file that it names. */
  constructor(
    private readonly workingCopy: WorkingCopy,
    private readonly options: PathOptions,
    private readonly isPartial = false,
  ) {}

  /** Takes one diff as applied on top of those before. Throws for any obstacle but those that it gives. */
  check(patches: readonly FilePatch[]): BlockedPatch[] {
    const { workingCopy, arriving, leaving } = this;
    const changes = patches.map((patch) => locateChange(patch, this.options, (path) => this.exists(path)));
    const earlier = new Set(changes.map(({ path }) => path).filter((path) => arriving.has(path)));
    for (const { operation, path, source } of changes) {
      const vacated = operation === "delete" ? path : operation === "rename" ? source : undefined;
      if (vacated === undefined) continue;
      workingCopy.files.audit(vacated);
      if (!arriving.delete(vacated)) this.requireTracked(vacated);
      leaving.add(vacated);
    }
    const written = changes.filter(({ operation }) => operation !== "delete");
    for (const { path, flag = "" } of written) arriving.set(path, flag);
    const survey = new DiskSurvey(workingCopy, { arriving, leaving });
    const blocked = changes.flatMap(({ operation, path }, index) => {
      if (operation === "delete" || earlier.has(path)) return [];
      if (/[\r\n]/.test(path))
        throw new HgError("input", `'\\n' and '\\r' disallowed in filenames: ${JSON.stringify(path)}`);
      const obstacle = survey.obstacleTo(path, operation === "modify" && workingCopy.has(path));
      if (!obstacle) return [];
      if (obstacle.path !== path) throw survey.refusal(path, obstacle);
      if (this.isPartial || !survey.isUntracked(obstacle)) return [];
      if (operation !== "modify") return { patch: patches[index], obstacle };
      if (obstacle.kind === "file") throw untrackedFileRefusal(path);
      return [];
    });
    survey.requireDistinctNames(() =>
      [...workingCopy.dirstate.entries.keys()].filter((path) => workingCopy.has(path)),
    );
    return blocked;
  }

  private exists(path: string): boolean {
    const { files } = this.workingCopy;
    files.audit(path);
    return this.arriving.has(path) || (!this.leaving.has(path) && files.exists(path));
  }

  private requireTracked(path: string): void {
    if (this.isPartial || this.workingCopy.dirstate.get(path)) return;
    if (this.exists(path) && this.workingCopy.files.isFileOrLink(path)) throw untrackedFileRefusal(path);
  }
}
