// Which commits have no changeset yet, and the order in which they get one.
import { HgError, toText } from "amalgam-hg";
import { asLines, complaintIn } from "../git/program.ts";
import type { Mirror } from "../mirror/mirror.ts";

export interface PendingCommit {
  readonly id: string;
  readonly parents: readonly string[];
  readonly time: number;
}

function list(mirror: Mirror, tips: readonly string[], known: readonly string[]): Map<string, PendingCommit> {
  const args = ["rev-list", "--parents", "--timestamp", "--stdin"];
  const commits = new Map<string, PendingCommit>();
  const { exitCode, output, errors } = mirror.git.attempt(
    args,
    asLines([...tips, ...known.map((id) => `^${id}`)]),
  );
  if (exitCode !== 0) {
    throw new HgError(
      "abort",
      `the Git history could not be read: ${complaintIn(toText(errors)) || "git was stopped"}`,
      {
        hint:
          errors.length > 0
            ? "a shallow clone has to be completed with 'git fetch --unshallow' first"
            : undefined,
      },
    );
  }
  for (const line of toText(output).split("\n").slice(0, -1)) {
    const [time, id, ...parents] = line.split(" ");
    if (!mirror.changesetOf(id)) commits.set(id, { id, parents, time: Number(time) });
  }
  return commits;
}

/**
 * The oldest tip's history first, and a first parent's before a second's. A tip that is no commit is left out.
 * @param known Commits with changesets, below which there is no need to look.
 */
export function pendingCommits(
  mirror: Mirror,
  tips: readonly string[],
  known: readonly string[],
): PendingCommit[] {
  if (tips.length === 0) return [];
  let commits = list(mirror, tips, known);
  const isPlaced = (id: string) => commits.has(id) || mirror.changesetOf(id);
  // The map can lack a commit below one that it has, if hg-git has rewritten it.
  if (![...commits.values()].every(({ parents }) => parents.every(isPlaced)))
    commits = list(mirror, tips, []);
  const stack = tips.flatMap((id) => commits.get(id) ?? []).sort((left, right) => right.time - left.time);
  const ordered: PendingCommit[] = [];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const parent = top.parents.map((id) => commits.get(id)).find(Boolean);
    if (parent) stack.push(parent);
    else if (stack.pop() && commits.delete(top.id)) ordered.push(top);
  }
  return ordered;
}

/** Those of the ordered commits that lead to one of the tips, and the parents at which they end. */
export function ancestorsAmong(commits: readonly PendingCommit[], tips: readonly string[]): Set<string> {
  const reached = new Set(tips);
  for (const { id, parents } of commits.toReversed())
    if (reached.has(id)) for (const parent of parents) reached.add(parent);
  return reached;
}
