// Which changesets are fixed, and what their changes are measured from.
import { atMostOneOf, type Changeset, HgError, type Repository } from "amalgam-hg";

export interface Choice {
  readonly all?: boolean;
  readonly source: readonly string[];
  readonly rev: readonly string[];
  readonly workingDir?: boolean;
  readonly base: readonly string[];
}

export interface Target {
  /** Undefined for the working copy. */
  readonly changeset: Changeset | undefined;
  readonly bases: readonly Changeset[];
}

function chosen(repo: Repository, choice: Choice): { changesets: Changeset[]; hasWorkingCopy: boolean } {
  atMostOneOf(choice, "all", "source", "rev");
  for (const other of ["all", "source"] as const) atMostOneOf(choice, "workingDir", other);
  if (choice.all) return { changesets: repo.query`not public() and not obsolete()`, hasWorkingCopy: true };
  let hasWorkingCopy = Boolean(choice.workingDir);
  const onWorkingCopy = () => {
    hasWorkingCopy = true;
  };
  const named = repo.revs([...choice.rev, ...choice.source], { onWorkingCopy });
  if (choice.source.length === 0) return { changesets: named, hasWorkingCopy };
  const changesets = repo.query`(${named}::) - obsolete()`;
  hasWorkingCopy ||= changesets.some(({ id }) => id === repo.workingCopy.parent.id);
  return { changesets, hasWorkingCopy };
}

/** Oldest first, with the working copy last. Throws if one of them may not be changed. */
export function chooseTargets(repo: Repository, choice: Choice): Target[] {
  const { changesets, hasWorkingCopy } = chosen(repo, choice);
  const { workingCopy } = repo;
  if (changesets.length === 0 && !hasWorkingCopy)
    throw new HgError("abort", "no changesets specified", { hint: "use --source or --working-dir" });
  if (changesets.length > 0) {
    repo.requireNoUnfinishedState();
    repo.requireRewritable(changesets, "fix");
  }
  if (hasWorkingCopy && workingCopy.mergedFiles().some(({ resolved }) => !resolved))
    throw new HgError("abort", "unresolved conflicts", { hint: "use 'hg resolve'" });

  const given = choice.base.length > 0 ? repo.revs(choice.base) : undefined;
  // Measuring from below the whole set makes each changeset repeat the fixes of its ancestors.
  const basesById = new Map<string, readonly Changeset[]>();
  const basesAbove = (parents: readonly Changeset[]) => {
    const bases = given ?? parents.flatMap((parent) => basesById.get(parent.id) ?? parent);
    return bases.length > 0
      ? [...new Map(bases.map((base) => [base.id, base])).values()]
      : [repo.nullChangeset];
  };
  const targets: Target[] = [];
  for (const changeset of changesets.sort((left, right) => left.rev - right.rev)) {
    const bases = basesAbove(changeset.parents);
    basesById.set(changeset.id, bases);
    targets.push({ changeset, bases });
  }
  const { parent, secondParent } = workingCopy;
  if (hasWorkingCopy)
    targets.push({
      changeset: undefined,
      bases: basesAbove(secondParent ? [parent, secondParent] : [parent]),
    });
  return targets;
}
