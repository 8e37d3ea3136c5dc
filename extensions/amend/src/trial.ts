// Works out the new files of every changeset in a dry run, so that a conflict is found before anything has changed.
// There each changeset gets a child that holds the edits as they apply to it, which is merged on into its descendants.
import { type Changeset, HgError, type Repository, type Rewrite } from "amalgam-hg";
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
      const result = withEdits(repo, rewrite, changeset, sources);
      if (changeset.id === origin.id) unplaced.push(...differences(result ?? origin, held));
      if (!result) continue;
      edited.set(changeset.id, result);
      changes.set(changeset.id, filesOf(changeset, result, isTarget));
    }
  };
  // The user's own tool might settle a conflict by dropping the edits.
  if (edits.size > 0)
    repo.ui.capture(() => repo.rewrite({ operation: "amend", dryRun: true, tool: ":merge" }, attempt));
  return { changes, unplaced };
}
