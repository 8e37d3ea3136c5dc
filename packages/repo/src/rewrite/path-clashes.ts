import { HgError } from "@amalgam/base/errors";
import { ancestorsOf, directoriesOf, isWithin } from "@amalgam/match/paths";
import type { Changeset } from "../history/changeset.ts";
import type { MergedInMemory } from "../merge/in-memory.ts";
import { refuseCaseCollisions } from "../preflight/names.ts";
import { foldingOf } from "../working-copy/letter-case.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";

/** Throws if one of the source's conflicting files cannot exist beside the parent's, whatever is resolved. */
export function refusePathClashes(parent: Changeset, source: Changeset, conflicts: readonly string[]): void {
  for (const path of conflicts.filter((conflict) => source.has(conflict))) {
    const file = ancestorsOf(path).find((above) => parent.has(above));
    if (file) throw new HgError("abort", `error: '${path}' conflicts with file '${file}' in ${parent.rev}.`);
    if (!parent.manifest.hasDirectory(path)) continue;
    const inside = [...parent.manifest.paths()].filter((other) => isWithin(other, path));
    throw new HgError(
      "abort",
      `error: file '${path}' cannot be written because  '${path}/' is a directory in ${parent.shortId} ` +
        `(containing ${inside.length} entries: ${inside.join(", ")})`,
    );
  }
}

/** Throws if a step has added a name that this disk takes for another, as it would have in the working copy. */
export function refuseNewCollisions(repo: WorkingRepository, step: MergedInMemory): void {
  const fold = foldingOf(repo.workingCopy);
  if (!fold) return;
  const { tree } = step;
  const added = tree.recentlyAdded();
  if (added.length === 0) return;
  const wanted = new Set([...added, ...directoriesOf(added)].map(fold));
  const isRival = (path: string) => [path, ...ancestorsOf(path)].some((part) => wanted.has(fold(part)));
  refuseCaseCollisions(new Set(tree.manifest.paths().filter(isRival)), fold);
}
