import {
  atMostOneOf,
  type Changes,
  type Changeset,
  type FileSelection,
  HgError,
  type Invocation,
  type Repository,
  toText,
} from "amalgam-hg";

/** Undefined stands for the working copy. */
export type Side = Changeset | undefined;

export interface Sides {
  /** The old side, and then the second parent if the new side is a merge. */
  readonly parents: readonly Side[];
  readonly child: Side;
}

export interface SideOptions {
  readonly rev: readonly string[];
  readonly from?: string;
  readonly to?: string;
  readonly change?: string;
}

function sidesFromRevsets(repo: Repository, revsets: readonly string[]): Sides {
  if (revsets.length > 1 && revsets.some((revset) => repo.revs(revset).length === 0)) {
    throw new HgError("input", "empty revision on one side of range");
  }
  const changesets = repo.revs(revsets);
  if (changesets.length === 0) throw new HgError("input", "empty revision range");
  const namesOneSide = changesets.length === 1 && revsets.length === 1 && !/:|\.\./.test(revsets[0]);
  return { parents: [changesets[0]], child: namesOneSide ? undefined : changesets.at(-1) };
}

export function sidesFor(repo: Repository, options: SideOptions): Sides {
  const { rev, from, to, change } = options;
  atMostOneOf(options, "rev", "change", "from");
  atMostOneOf(options, "rev", "change", "to");
  const side = (revset?: string) => (revset && revset !== "wdir()" ? repo.changeset(revset) : undefined);
  if (from || to) return { parents: [side(from)], child: side(to) };
  if (rev.length > 0) return sidesFromRevsets(repo, rev);
  const child = side(change);
  const { parent, secondParent } = repo.workingCopy;
  if (!child) return { parents: secondParent ? [parent, secondParent] : [parent], child };
  return { parents: child.parents.length > 0 ? child.parents : [repo.nullChangeset], child };
}

/** Only commands go into subrepositories, so `hg status` is asked for those. */
export async function changesBetween(
  { repo, ui, runCommand }: Invocation,
  from: Side,
  to: Side,
  options: FileSelection & { readonly subrepos?: boolean },
): Promise<Changes> {
  if (!options.subrepos) return repo.compare({ ...options, from, to });
  const { patterns = [], include = [], exclude = [] } = options;
  const listing = await ui.capture(() =>
    runCommand([
      "status",
      ...["--subrepos", "-mar", "--terse=", "--template={status}{path}\\0", "--quiet"],
      ...[from, to].map((side) => `--rev=${side?.id ?? "wdir()"}`),
      ...include.map((pattern) => `--include=${pattern}`),
      ...exclude.map((pattern) => `--exclude=${pattern}`),
      "--",
      ...patterns,
    ]),
  );
  const records = toText(listing).split("\0");
  const having = (letter: string) =>
    records.flatMap((record) => (record[0] === letter ? record.slice(1) : []));
  return { modified: having("M"), added: having("A"), removed: having("R") };
}
