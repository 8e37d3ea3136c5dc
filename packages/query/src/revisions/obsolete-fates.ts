import { formatDate } from "@amalgam/base/dates";
import { isHgError } from "@amalgam/base/errors";
import type { Ui } from "@amalgam/base/ui";
import { type Fate, fatesOf, fateVerb, metadataValues } from "@amalgam/repo/evolution/fates";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { changesetName, type Revision } from "./revision.ts";

function isCurrentUser(ui: Ui, user: string): boolean {
  try {
    return ui.username() === user;
  } catch (error) {
    if (isHgError(error)) return false;
    throw error;
  }
}

function periodOf({ markers }: Fate): string {
  const dates = markers.map((marker) => marker.date).sort((left, right) => left.time - right.time);
  if (dates.length === 0) return "";
  const [first, last] = [dates[0], dates[dates.length - 1]];
  const [from, to] = [first, last].map((date) => formatDate(date, "%Y-%m-%d %H:%M %1%2"));
  return first.time === last.time && first.offset === last.offset
    ? ` (at ${from})`
    : ` (between ${from} and ${to})`;
}

function describeFate(repo: WorkingRepository, fate: Fate): string {
  const { ui } = repo;
  const clause = (word: string, items: readonly string[]) =>
    items.length > 0 ? ` ${word} ${items.join(", ")}` : "";
  const users = metadataValues(fate.markers, "user").map((user) => ui.encoding.toLocal(user));
  const namesUsers = ui.verbose || !(ui.quiet || (users.length === 1 && isCurrentUser(ui, users[0])));
  return [
    fateVerb(
      repo,
      fate.successors.length,
      fate.markers.map(({ metadata }) => metadata),
    ),
    clause("using", metadataValues(fate.markers, "operation")),
    clause(
      "as",
      fate.successors.map((id) => changesetName(repo, repo.changelog.rev(id))),
    ),
    clause("by", namesUsers ? users : []),
    ui.verbose ? periodOf(fate) : "",
  ].join("");
}

/** What became of an obsolete changeset, as a log says it. The verbosity decides how much is told. */
export function describeFates({ repo, id, isObsolete }: Revision): string[] {
  return isObsolete ? fatesOf(repo, id).map((fate) => describeFate(repo, fate)) : [];
}
