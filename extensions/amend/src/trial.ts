// Works out the new files of every changeset in a dry run, so that a conflict is found before anything has changed.
// There each changeset gets a child that holds the edits as they apply to it, which is merged on into its descendants.
import { type Changeset, type FileVersion, HgError, type Repository, type Rewrite } from "amalgam-hg";
import type { Files } from "./edits.ts";

export interface Outcome {
  /** By hash, how the files of each changeset differ afterwards. */
  readonly changes: ReadonlyMap<string, Files>;
  /** The edited files in which the working copy's parent still differs from the edits. */
  readonly unplaced: readonly string[];
}

const SCRAP = { message: "edits", user: "amend", allowEmpty: false };

function differences(from: Changeset, to: Changeset): string[] {
  const { modified, added, removed } = to.changesSince(from);
  return [...modified, ...added, ...removed];
}

function isSame(left: FileVersion | undefined, right: FileVersion | undefined): boolean {
  if (!left || !right) return left === right;
  return left.flag === right.flag && Buffer.compare(left.read(), right.read()) === 0;
}

/** The files of `edited` that differ from its parent `old`, with copies restated against the parents of that. */
function filesOf(old: Changeset, edited: Changeset, isTarget: boolean): Files {
  const sourceInOld = (path: string) => (old.files.includes(path) ? old.file(path)?.copySource : undefined);
  return new Map(
    differences(old, edited).map((path) => {
      const file = edited.file(path);
      if (!file) return [path, null];
      const copied = isTarget ? file.copySource : undefined;
      const source = copied === undefined ? sourceInOld(path) : (sourceInOld(copied) ?? copied);
      const copySource = source && old.parents.some((parent) => parent.file(source)) ? source : undefined;
      return [path, { contents: file.read(), flag: file.flag, copySource }];
    }),
  );
}

/** Undefined if the changeset is the same with the edits as without. */
function withEdits(repo: Repository, rewrite: Rewrite, changeset: Changeset, sources: readonly Changeset[]) {
  rewrite.checkout(changeset);
  for (const source of sources) {
    const conflicts = rewrite.merge(source, { labels: ["changeset", "edits", "base"] });
    if (conflicts.length === 0) continue;
    throw new HgError(
      "state",
      `the changes to ${conflicts.join(", ")} conflict with ${repo.describe(changeset, "amend")}`,
      {
        hint: "nothing was changed; amend a later changeset, or commit the changes and fold them with 'hg histedit'",
      },
    );
  }
  return rewrite.commit(SCRAP);
}

/** A merge carries edits on into copies of a file, which the working copy does not have. */
function sparingCopies(rewrite: Rewrite, old: Changeset, edited: Changeset, edits: Files): Changeset {
  const files = filesOf(old, edited, false);
  const { size } = files;
  for (const [path, file] of files)
    if (!edits.has(path) && file?.copySource && old.file(file.copySource)) files.delete(path);
  if (files.size === size) return edited;
  for (const [path, file] of files)
    if (file) files.set(path, { ...file, copySource: edited.file(path)?.copySource });
  return rewrite.create({ ...SCRAP, parents: [old], files });
}

/** Otherwise the new name would be added early on, and the old one still come after it. */
function refuseHalfRenames(
  repo: Repository,
  edits: Files,
  unplaced: readonly string[],
  target: Changeset,
): void {
  for (const file of edits.values()) {
    const source = file?.copySource;
    if (source === undefined || edits.get(source) !== null || !unplaced.includes(source)) continue;
    throw new HgError(
      "state",
      `cannot rename ${source} in ${repo.describe(target, "amend")}, which lacks it`,
      {
        hint: "nothing was changed; amend a later changeset",
      },
    );
  }
}

/** @param stack The target and its descendants, oldest first. */
export function tryEdits(repo: Repository, edits: Files, stack: readonly Changeset[]): Outcome {
  const origin = repo.workingCopy.parent;
  const changes = new Map<string, Files>();
  const unplaced: string[] = [];
  const attempt = (rewrite: Rewrite) => {
    const held = rewrite.create({ ...SCRAP, parents: [origin], files: edits });
    const edited = new Map<string, Changeset>();
    for (const changeset of stack) {
      const isTarget = changeset === stack[0];
      const sources = isTarget ? [held] : changeset.parents.flatMap(({ id }) => edited.get(id) ?? []);
      let result = withEdits(repo, rewrite, changeset, sources);
      if (result && !isTarget && changeset.isAncestorOf(origin))
        result = sparingCopies(rewrite, changeset, result, edits);
      if (changeset.id === origin.id) {
        const reached = result ?? origin;
        unplaced.push(
          ...differences(reached, held).filter((path) => !isSame(reached.file(path), held.file(path))),
        );
      }
      if (!result) continue;
      edited.set(changeset.id, result);
      changes.set(changeset.id, filesOf(changeset, result, isTarget));
    }
  };
  // The user's own tool might settle a conflict by dropping the edits.
  if (edits.size > 0)
    repo.ui.capture(() => repo.rewrite({ operation: "amend", dryRun: true, tool: ":merge" }, attempt));
  refuseHalfRenames(repo, edits, unplaced, stack[0]);
  return { changes, unplaced };
}
