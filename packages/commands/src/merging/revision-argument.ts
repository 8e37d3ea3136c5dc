import { formatDate, parseDateRange } from "@amalgam/base/dates";
import { HgError } from "@amalgam/base/errors";
import type { Changeset } from "@amalgam/repo/history/changeset";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";

/** The revision that a command takes either as its argument or with `--rev`. */
export function revisionArgument(
  argument: string | undefined,
  option: string | undefined,
): string | undefined {
  if (argument && option) throw new HgError("input", "please specify just one revision");
  return option || argument;
}

/** The changeset that a `--date` option stands for. The user is told which. */
export function newestMatching(repo: WorkingRepository, range: string): Changeset {
  const matches = parseDateRange(range, repo.ui.env);
  const excluded = repo.visibility.excluded();
  for (let rev = repo.changelog.length - 1; rev >= 0; rev--) {
    const changeset = repo.changeset(rev);
    if (excluded.has(rev) || !matches(changeset.date.time)) continue;
    repo.ui.status(`found revision ${rev} from ${formatDate(changeset.date)}\n`);
    return changeset;
  }
  throw new HgError("input", "revision matching date not found");
}
