// Turns the user's --rev, --source, --base and --dest into a destination for each changeset.
import { type Changeset, HgError, type Invocation, isHgError, type Repository } from "amalgam-hg";
import type { Move } from "./state.ts";

export interface Selection {
  readonly rev?: readonly string[];
  readonly source?: readonly string[];
  readonly base?: readonly string[];
  readonly dest?: string;
  readonly autoOrphans?: string;
}

function failedWith(error: unknown, reason: string): boolean {
  return isHgError(error) && error.message.includes(reason);
}

/** Says why there is nothing to do. */
function nothing({ ui }: Invocation, reason: string): Move[] {
  ui.status(`${reason}\n`);
  return [];
}

function moveAll(sources: readonly Changeset[], destination: Changeset): Move[] {
  return sources.map((source) => ({ source, destination }));
}

function namedSources(repo: Repository, revsets: readonly string[]): Changeset[] {
  try {
    return repo.revs(revsets);
  } catch (error) {
    if (!failedWith(error, "working directory revision")) throw error;
    throw new HgError("input", "cannot rebase the working copy");
  }
}

/** Everything that grew from the points at which the bases' lines left the destination's. */
function branchesOf(repo: Repository, bases: readonly Changeset[], destination: Changeset): Changeset[] {
  const roots: Changeset[] = [];
  for (const base of bases) {
    const [branchPoint] = repo.query`ancestor(${base}, ${destination})`;
    if (!branchPoint) return [];
    roots.push(...repo.query`children(${branchPoint}) & ancestors(${base})`);
  }
  return repo.query`${roots}::`;
}

function selectByBase(invocation: Invocation, { base = [], dest }: Selection): Move[] {
  const { repo } = invocation;
  const bases = repo.revs(base.length > 0 ? base : ".");
  if (bases.length === 0) return nothing(invocation, `empty "base" revision set - can't compute rebase set`);
  const destination = dest ? repo.changeset(dest) : repo.rebaseDestination(bases);
  const sources = branchesOf(repo, bases, destination);
  if (sources.length > 0) return moveAll(sources, destination);

  const names = bases.map((changeset) => changeset.shortId).join("+");
  if (bases.length === 1 && bases[0].id === destination.id) {
    const subject = base.length > 0 ? `${names} is both "base" and` : "working directory parent is also";
    return nothing(invocation, `nothing to rebase - ${subject} destination`);
  }
  if (bases.every((changeset) => changeset.rev >= 0 && changeset.isAncestorOf(destination))) {
    const subject = base.length > 0 ? `"base" ${names}` : "working directory parent";
    const reason = `${subject} is already an ancestor of destination ${destination.shortId}`;
    return nothing(invocation, `nothing to rebase - ${reason}`);
  }
  return nothing(invocation, `nothing to rebase from ${names} to ${destination.shortId}`);
}

function moveEach(
  invocation: Invocation,
  sources: readonly Changeset[],
  destinationsOf: (source: Changeset) => readonly Changeset[],
): Move[] {
  const moves: Move[] = [];
  for (const source of sources) {
    const [destination, ...others] = destinationsOf(source);
    if (others.length > 0)
      throw new HgError("input", `rebase destination for ${source.shortId} is not unique`);
    if (destination) moves.push({ source, destination });
    else invocation.ui.note(`skipping ${source.shortId} - empty destination\n`);
  }
  return moves.length > 0 ? moves : nothing(invocation, "nothing to rebase - empty destination");
}

function assignDestinations(invocation: Invocation, sources: Changeset[], dest: string | undefined): Move[] {
  const { repo } = invocation;
  if (!dest) return moveAll(sources, repo.rebaseDestination(sources));
  try {
    return moveAll(sources, repo.changeset(dest, { symbols: { ALLSRC: sources } }));
  } catch (error) {
    // SRC can hide in an alias, so the way to learn that the revset uses it is to try without.
    if (!failedWith(error, "unknown revision 'SRC'")) throw error;
  }
  return moveEach(invocation, sources, (source) =>
    repo.revs(dest, { symbols: { ALLSRC: sources, SRC: [source] } }),
  );
}

/** The newest versions of an orphan's obsolete parents, looking further back where a parent was pruned. */
function adoptiveParents(repo: Repository, orphan: Changeset): Changeset[] {
  if (orphan.obsolete) return [];
  const found = new Map<string, Changeset>();
  const pending = [...orphan.parents];
  for (const ancestor of pending) {
    const versions = repo.obsolescence.latestVersionsOf(ancestor);
    if (versions.length === 0) pending.push(...ancestor.parents);
    for (const pieces of versions) {
      for (const head of repo.query`heads(${pieces}::${pieces})`) found.set(head.id, head);
    }
  }
  if (found.size <= 1) return [...found.values()];
  const choices = [...found.values()].map((changeset) => changeset.rev).join(", ");
  throw new HgError("state", `ambiguous automatic rebase: ${orphan.rev} could end up on any of {${choices}}`);
}

/** The moves that the user asked for. If there are none, the reason has been printed. */
export function selectMoves(invocation: Invocation, selection: Selection): Move[] {
  const { repo } = invocation;
  const { rev = [], source = [], dest, autoOrphans } = selection;
  if (autoOrphans) {
    const orphans = repo.query`${repo.revs(autoOrphans)} and orphan()`;
    if (orphans.length === 0) return nothing(invocation, 'empty "rev" revision set - nothing to rebase');
    return moveEach(invocation, orphans, (orphan) => adoptiveParents(repo, orphan));
  }
  if (rev.length === 0 && source.length === 0) return selectByBase(invocation, selection);

  const named = namedSources(repo, rev.length > 0 ? rev : source);
  if (named.length === 0) {
    return nothing(
      invocation,
      `empty "${rev.length > 0 ? "rev" : "source"}" revision set - nothing to rebase`,
    );
  }
  return assignDestinations(invocation, rev.length > 0 ? named : repo.query`${named}:: + ${named}`, dest);
}
