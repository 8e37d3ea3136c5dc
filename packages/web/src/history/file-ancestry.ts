// The ancestors of a changeset that changed a file. The file's own log cannot tell: it mixes all branches, and has
// no entry for a removal, a change of mode, or a change that was made a second time.
import type { Changeset } from "@amalgam/repo/history/changeset";
import { ancestorMarks } from "@amalgam/store/revlog/graph";
import { MILLISECONDS } from "../limits/limits.ts";
import type { RepositoryVisit } from "../request/visit.ts";
import type { Window } from "./window.ts";

export interface FileAncestry extends Window {
  /** Then `older` is where the search stopped. */
  readonly ranOutOfTime?: boolean;
}

/** @param from The newest changeset that this page may show. */
export function fileAncestry(
  { repo, site, path }: RepositoryVisit,
  start: Changeset,
  from: Changeset,
  count: number,
): FileAncestry {
  const filelog = repo.store.filelog(path);
  let lowest = start.rev + 1;
  for (let fileRev = 0; fileRev < filelog.length; fileRev++)
    lowest = Math.min(lowest, filelog.linkRev(fileRev));
  const isAncestor = ancestorMarks(repo.changelog, [start.rev], lowest);
  const scan = (first: number, step: 1 | -1, most: number) => {
    const found: Changeset[] = [];
    let rev = first;
    const isFinished = site.limiter.attempt(MILLISECONDS.search, () => {
      for (; rev >= lowest && rev <= start.rev && found.length < most; rev += step) {
        if (isAncestor[rev] && repo.changelog.entry(rev).files.includes(path))
          found.push(repo.changeset(rev));
      }
    });
    while (rev >= lowest && rev <= start.rev && !isAncestor[rev]) rev += step;
    const isUnfinished = !isFinished && found.length < most && rev >= lowest && rev <= start.rev;
    return { found, stoppedAt: isUnfinished ? repo.changeset(rev) : undefined };
  };
  const down = scan(Math.min(from.rev, start.rev), -1, count + 1);
  const up = scan(Math.max(from.rev + 1, lowest), 1, count);
  const [older = down.stoppedAt] = down.found.splice(count);
  const newer = up.stoppedAt ?? up.found.at(-1);
  return { changesets: down.found, older, newer, ranOutOfTime: down.stoppedAt !== undefined };
}
