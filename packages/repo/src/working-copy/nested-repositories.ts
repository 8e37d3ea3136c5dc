// Looks into subrepositories that are checked out here, so that their changes are neither missed nor lost.
// They are never cloned, pulled, committed or moved to another revision.
import { sortedText, toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_ID } from "@amalgam/base/node-id";
import { splitLines, splitOnce } from "@amalgam/base/strings";
import type { Status, StatusOptions } from "../history/status.ts";
import type { Tree } from "../history/tree.ts";
import { isRepositoryRoot } from "../storage/layout.ts";
import { SECRET } from "../storage/phase.ts";
import { subrepositoriesOf, subrepositoriesUnsupported } from "./subrepositories.ts";
import type { WorkingCopy } from "./working-copy.ts";
import type { WorkingRepository } from "./working-repository.ts";

const STATE_FILE = ".hgsubstate";

/** The revision of each subrepository that a tree records, by its path. */
export function recordedSubrepositories(tree: Tree): Map<string, NodeId> {
  const lines = tree.has(STATE_FILE) ? splitLines(toText(tree.read(STATE_FILE))) : [];
  return new Map(lines.map((line) => splitOnce(line, " ")).map(([id, path = ""]) => [path, id]));
}

/** Gives undefined unless a Mercurial repository is checked out at the path. */
export function withNested<Result>(
  { repo, files }: WorkingCopy,
  path: string,
  use: (nested: WorkingRepository) => Result,
): Result | undefined {
  files.audit(path);
  if (!files.isDirectory(path) || !isRepositoryRoot(files.pathOf(path))) return undefined;
  return repo.withSubrepository(files.pathOf(path), use);
}

function hasChanges({ workingCopy }: WorkingRepository): boolean {
  return workingCopy.isDirty() || changedSubrepositories(workingCopy).length > 0;
}

/** The subrepositories that have uncommitted changes, or are not at the recorded revision. */
export function changedSubrepositories(workingCopy: WorkingCopy): string[] {
  const paths = subrepositoriesOf(workingCopy);
  if (paths.length === 0) return [];
  const recorded = recordedSubrepositories(workingCopy.parent1);
  const differs = (path: string, nested: WorkingRepository) =>
    hasChanges(nested) || nested.workingCopy.parent1.id !== (recorded.get(path) ?? NULL_ID);
  return sortedText(paths).filter((path) => withNested(workingCopy, path, (nested) => differs(path, nested)));
}

export function changesInSubrepository(path: string, hint: string | undefined): HgError {
  return new HgError("abort", `uncommitted changes in subrepository "${path}"`, { hint });
}

/** Before a commit of everything: notes the revision that each subrepository is at. All must be clean. */
export function recordSubrepositories(workingCopy: WorkingCopy): void {
  const paths = sortedText(subrepositoriesOf(workingCopy));
  const lines = paths.map((path) => {
    const id = withNested(workingCopy, path, (nested) => {
      if (hasChanges(nested)) throw changesInSubrepository(path, "commit them there first");
      const { parent1 } = nested.workingCopy;
      // Mercurial would make the outer changeset secret too.
      return parent1.phase < SECRET ? parent1.id : undefined;
    });
    if (id === undefined) throw subrepositoriesUnsupported("commit");
    return `${id} ${path}\n`;
  });
  const contents = toBytes(lines.join(""));
  if (workingCopy.files.exists(STATE_FILE) && workingCopy.read(STATE_FILE).equals(contents)) return;
  workingCopy.write(STATE_FILE, contents);
  workingCopy.dirstate.track(STATE_FILE);
}

/** Adds what differs from the recorded revision in each subrepository, under its path. */
export function addNestedStatus(workingCopy: WorkingCopy, status: Status, options: StatusOptions): void {
  const recorded = recordedSubrepositories(workingCopy.parent1);
  for (const path of subrepositoriesOf(workingCopy)) {
    const inner = withNested(workingCopy, path, (nested) => {
      if (nested.workingCopy.parent1.id !== recorded.get(path)) return undefined;
      const own = nested.workingCopy.status(options);
      addNestedStatus(nested.workingCopy, own, options);
      return own;
    });
    if (!inner) throw subrepositoriesUnsupported("use --subrepos");
    for (const state of Object.keys(inner) as (keyof Status)[]) {
      const merged = sortedText([...status[state], ...inner[state].map((file) => `${path}/${file}`)]);
      Object.assign(status, { [state]: merged });
    }
  }
}
