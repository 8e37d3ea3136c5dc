import { HgError } from "@amalgam/base/errors";
import { ancestorsOf, isWithin } from "@amalgam/match/paths";
import type { Changeset } from "../history/changeset.ts";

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
