// Takes files back to what a changeset has, without moving the working copy's parents.
import { sortedText } from "@amalgam/base/bytes";
import { type Matcher, matchExactly } from "@amalgam/match/matcher";
import { directoriesOf } from "@amalgam/match/paths";
import { isAdded } from "@amalgam/store/dirstate/entry";
import type { Changeset } from "../history/changeset.ts";
import type { History } from "../history/history.ts";
import { type Status, statusBetween, walkTree } from "../history/status.ts";
import { knowledgeOf, namingStandIns } from "../working-copy/stand-in-patterns.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { applyRevert, type RevertAction, type RevertOptions, type RevertStep } from "./apply.ts";

export type { RevertOptions };

type Plan = Pick<RevertStep, "action" | "backup"> | "unchanged" | "unmanaged";

function byPath(status: Status): Map<string, keyof Status> {
  const lists = Object.keys(status) as (keyof Status)[];
  return new Map(lists.flatMap((list) => status[list].map((path) => [path, list] as const)));
}

/** The files of either side that the matcher chooses. A name that neither side has is reported. */
function chosenPaths(repo: History, target: Changeset, matcher: Matcher): Set<string> {
  const present = new Set(repo.workingCopy.walk(matcher.withBadPathHandler(() => {})));
  const directories = directoriesOf(present);
  const stored = walkTree(
    target,
    matcher.withBadPathHandler((path, reason) => {
      if (!present.has(path) && !directories.has(path)) matcher.reportBadPath(path, reason);
    }),
  );
  return new Set([...present, ...stored]);
}

/** @param local How the file differs from the working copy's parent, and `state` how from the target. */
function planFile(
  repo: WorkingRepository,
  target: Changeset,
  path: string,
  state: keyof Status | undefined,
  local: keyof Status | undefined,
): Plan {
  const entry = repo.workingCopy.dirstate.get(path);
  const isNew = entry !== undefined && isAdded(entry);
  const isEdited = local === "modified" || local === "added";
  const step = (action: RevertAction, backup = false) => ({ action, backup });
  switch (state) {
    case "modified":
    case "added":
      if (target.has(path)) return step("revert", isEdited);
      if (isNew) return step("forget");
      return step("remove", isEdited && !isAsMerged(repo, path));
    case "removed":
      return step(local === "removed" ? "undelete" : "add", true);
    case "deleted":
      return step(target.has(path) ? "revert" : isNew ? "forget" : "drop");
    case "unknown":
    case "ignored":
      return "unmanaged";
    default:
      return "unchanged";
  }
}

/** Whether the file is just as the second parent has it, so that deleting it loses nothing. */
function isAsMerged({ workingCopy }: WorkingRepository, path: string): boolean {
  const id = workingCopy.parent2.fileId(path);
  return id !== undefined && workingCopy.hasContentsOf(path, id);
}

function planRevert(
  repo: WorkingRepository,
  target: Changeset,
  matcher: Matcher,
  options: RevertOptions,
): RevertStep[] {
  const { ui, workingCopy } = repo;
  const { dirstate } = workingCopy;
  const named = matcher.isAlways ? undefined : chosenPaths(repo, target, matcher);
  const exact = named && matchExactly(named);
  const states = byPath(
    statusBetween(target, workingCopy, {
      ...(exact && { matcher: exact, unknown: true, ignored: true }),
      undelivered: true,
    }),
  );
  const local =
    target.id === workingCopy.parent1.id ? states : byPath(workingCopy.status({ matcher: exact }));
  const paths = named ?? new Set(states.keys());

  const steps: RevertStep[] = [];
  for (const path of sortedText(paths)) {
    const plan = planFile(repo, target, path, states.get(path), local.get(path));
    const isNamed = matcher.names(path);
    if (typeof plan === "object") steps.push({ ...plan, path, isNamed });
    else if (isNamed)
      ui.warn(
        `${plan === "unchanged" ? "no changes needed to" : "file not managed:"} ${options.display(path)}\n`,
      );
  }
  // Reverting a rename brings its source back.
  const isEdited = (path: string) => local.get(path) === "added" || local.get(path) === "modified";
  const sources = new Set(
    [...dirstate.copies].filter(([path]) => isEdited(path)).map(([, source]) => source),
  );
  for (const path of sources) {
    const isGone = !paths.has(path) && dirstate.get(path)?.tracked === false && target.has(path);
    if (isGone) steps.push({ action: "undelete", backup: true, path, isNamed: true });
  }
  return steps;
}

/** Reverts the files that the matcher chooses, and tells the user of those that they did not name. */
export function revertFiles(
  repo: WorkingRepository,
  target: Changeset,
  chosen: Matcher,
  options: RevertOptions,
): void {
  repo.withWorkingCopyLock(() => {
    const { workingCopy } = repo;
    const matcher = workingCopy.standIns
      ? namingStandIns(workingCopy, chosen, knowledgeOf(workingCopy, target))
      : chosen;
    applyRevert(repo, target, planRevert(repo, target, matcher, options), matcher, options);
  });
}
