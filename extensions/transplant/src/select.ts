// Decides which changesets to transplant.
import type { Changeset, Invocation, Repository, Ui } from "amalgam-hg";
import { sourceOf } from "./origin.ts";
import type { Selection, Settings } from "./settings.ts";

export interface Request {
  readonly revisions: readonly string[];
  readonly branch: readonly string[];
  readonly prune: readonly string[];
  readonly merge: readonly string[];
  readonly all?: boolean;
}

const ANSWERS = `y: yes, transplant this changeset
n: no, skip this changeset
m: merge at this changeset
p: show patch
c: commit selected changesets
q: quit and cancel transplant
?: ? (show this help)
`;

/** What leads to the heads from where they part ways with the working copy's parent. */
function sideBranches(repo: Repository, names: readonly string[]): Changeset[] {
  const heads = names.length > 0 ? names.map((name) => repo.changeset(name)) : repo.query`heads(all())`;
  return repo.query`sort(only(${heads}, ${repo.workingCopy.parent}))`;
}

function candidatesFor(repo: Repository, request: Request, { source, transplants }: Settings): Changeset[] {
  const pruned = new Set(
    (request.prune.length > 0 ? (source?.repo ?? repo).revs(request.prune) : []).map(({ id }) => id),
  );
  const isApplied = (id: string | undefined) =>
    id !== undefined && transplants.isApplied(id, repo.workingCopy.parent);
  return (source?.incoming ?? sideBranches(repo, request.branch)).filter(
    (changeset) =>
      changeset.parents.length < 2 &&
      !pruned.has(changeset.id) &&
      !isApplied(changeset.id) &&
      !isApplied(sourceOf(changeset)),
  );
}

function askAbout(ui: Ui, origin: Repository, changeset: Changeset): "y" | "n" | "m" | "c" | "q" {
  origin.print([changeset]);
  for (;;) {
    const answer = ui.choose("apply changeset? [ynmpcq?]:", ["y", "n", "m", "p", "c", "q", "?"], "y");
    if (answer !== "p" && answer !== "?") return answer;
    const from = changeset.parents[0] ?? origin.nullChangeset;
    ui.write(answer === "?" ? ANSWERS : origin.patches.make({ from, to: changeset, format: "plain" }));
  }
}

function browse(
  ui: Ui,
  origin: Repository,
  candidates: readonly Changeset[],
): { picked: Changeset[]; merged: Changeset[] } {
  const picked: Changeset[] = [];
  const merged: Changeset[] = [];
  for (const changeset of candidates) {
    const answer = askAbout(ui, origin, changeset);
    if (answer === "q") return { picked: [], merged: [] };
    if (answer === "c") break;
    if (answer !== "n") (answer === "y" ? picked : merged).push(changeset);
  }
  return { picked, merged };
}

function inOrder(changesets: readonly Changeset[]): Changeset[] {
  const distinct = new Map(changesets.map((changeset) => [changeset.id, changeset]));
  return [...distinct.values()].sort((first, second) => first.rev - second.rev);
}

export function select({ repo, ui }: Invocation, request: Request, settings: Settings): Selection {
  const origin = settings.source?.repo ?? repo;
  let merged = request.merge.map((name) => origin.changeset(name));
  let picked: Changeset[] = [];
  if (request.revisions.length > 0) picked = origin.revs(request.revisions);
  else if (request.all) picked = candidatesFor(repo, request, settings);
  else if (merged.length === 0)
    ({ picked, merged } = browse(ui, origin, candidatesFor(repo, request, settings)));
  return { changesets: inOrder([...picked, ...merged]), merges: new Set(merged.map(({ id }) => id)) };
}
