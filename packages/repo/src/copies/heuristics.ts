// `experimental.copytrace = heuristics`: looks for a renamed file only under its old name or directory.

import { baseNameOf, parentOf } from "@amalgam/match/paths";
import { between } from "@amalgam/store/revlog/graph";
import type { Changeset } from "../history/changeset.ts";
import type { Tree } from "../history/tree.ts";
import { PUBLIC } from "../storage/phase.ts";
import { areRelated } from "./lineage.ts";
import type { MergeCopies } from "./merge-copies.ts";
import { type CopyTracer, committedBase } from "./path-copies.ts";

/** A few drafts are cheap enough to trace in full. */
function isShortDraftRange(ancestor: Changeset, local: Changeset): boolean {
  const { changelog, config } = local.repo;
  if (local.phase === PUBLIC || ancestor.phase === PUBLIC) return false;
  const limit = config.integer("experimental", "copytrace.sourcecommitlimit", 100);
  return between(changelog, [ancestor.rev], [local.rev]).length < limit;
}

/** Undefined unless a line without merges leads from the ancestor to the changeset. */
function filesChangedAlongLine(ancestor: Changeset, head: Changeset): Set<string> | undefined {
  const files = new Set<string>();
  for (let changeset = head; changeset.id !== ancestor.id; changeset = changeset.parent1) {
    if (changeset.isMerge || changeset.rev < ancestor.rev) return undefined;
    for (const path of changeset.files) files.add(path);
  }
  return files;
}

/** Fills in `result`, unless copies are to be traced in full. */
export function guessCopies(
  tracer: CopyTracer,
  localTree: Tree,
  other: Changeset,
  ancestor: Changeset,
  result: MergeCopies,
): boolean {
  const { repo } = other;
  if (repo.config.string("experimental", "copytrace") !== "heuristics") return false;
  const local = committedBase(localTree);
  const changed = isShortDraftRange(ancestor, local) ? undefined : filesChangedAlongLine(ancestor, other);
  if (!changed) return false;
  for (const [path, source] of tracer.between(ancestor, other)) {
    if (local.has(source)) result.other.copies.set(path, source);
  }
  const missing = [...changed].filter((path) => !local.has(path) && ancestor.has(path));
  const differences = missing.length > 0 ? [...ancestor.manifest.diff(local.manifest)] : [];
  const added = differences.flatMap(([path, { before, after }]) =>
    after && !before ? { path, id: after.id } : [],
  );
  for (const path of missing) {
    const id = other.fileId(path);
    if (id === undefined) continue;
    const candidates = [baseNameOf, parentOf].flatMap((part) =>
      added.filter((file) => part(file.path) === part(path)),
    );
    if (candidates.length > repo.config.integer("experimental", "copytrace.movecandidateslimit", 100)) {
      result.notices.push(
        `skipping copytracing for '${path}', more candidates than the limit: ${candidates.length}\n`,
      );
      continue;
    }
    for (const file of candidates)
      if (areRelated(repo, file, { path, id })) result.local.copies.set(file.path, path);
  }
  return true;
}
