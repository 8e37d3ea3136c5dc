import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_REV } from "@amalgam/base/node-id";
import { descendants } from "@amalgam/store/revlog/graph";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import type { History } from "../history/history.ts";
import { writeBackupBundle } from "./backup.ts";

export interface StripPlan {
  /** Ascending. */
  readonly stripped: readonly number[];
  /** What the cut takes too, and is added back. Ascending. */
  readonly kept: readonly number[];
  /** The changeset whose hash starts the names of its bundles. */
  readonly namedAfter: NodeId;
  /** The files that the changesets from the cut on have changed. */
  readonly paths: ReadonlySet<string>;
}

export function planStrip(
  repo: History,
  roots: readonly NodeId[],
  namedAfter = roots[roots.length - 1],
): StripPlan {
  const { changelog } = repo;
  const revs = roots.map((id) => repo.changeset(id).rev);
  if (revs.includes(NULL_REV)) throw new HgError("input", "cannot strip the null revision");
  const stripped = descendants(changelog, revs);
  const isStripped = new Set(stripped);
  const paths = new Set<string>();
  const later: number[] = [];
  for (let rev = stripped[0]; rev < changelog.length; rev++) {
    for (const path of changelog.entry(rev).files) paths.add(path);
    if (!isStripped.has(rev)) later.push(rev);
  }
  const broken = [...repo.store.brokenByStrip(stripped[0], paths)].sort((left, right) => left - right);
  return { stripped, kept: [...broken, ...later], paths, namedAfter };
}

/** Gives the backup's absolute path. */
export function saveBackup(
  repo: EvolvingHistory,
  { stripped, namedAfter }: StripPlan,
  topic: string,
): string {
  return repo.metadata.pathOf(writeBackupBundle(repo, stripped, namedAfter, topic));
}
