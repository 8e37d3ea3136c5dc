// Changesets in the JSON and raw styles, whose shapes are Mercurial's because programs read them.
import { formatDate, type HgDate } from "@amalgam/base/dates";
import type { Changeset } from "@amalgam/repo/history/changeset";
import type { NamedHistory } from "@amalgam/repo/names/named-history";

export const RFC_822 = "%a, %d %b %Y %H:%M:%S %1%2";
export const RFC_3339 = "%Y-%m-%dT%H:%M:%S%1:%2";

export function dateData({ time, offset }: HgDate): [number, number] {
  return [time, offset];
}

export function realParents(changeset: Changeset): Changeset[] {
  return changeset.parents.filter((parent) => !parent.isNull);
}

export function idsOf(changesets: readonly Changeset[]): string[] {
  return changesets.map(({ id }) => id);
}

/** @param parents For a file, the changesets of the versions that it was made from. */
export function changesetData(changeset: Changeset, parents = realParents(changeset)) {
  const { id, date, message, branch, bookmarks, tags, user, phaseName } = changeset;
  return {
    node: id,
    date: dateData(date),
    desc: message,
    branch,
    bookmarks,
    tags,
    user,
    phase: phaseName,
    parents: idsOf(parents),
  };
}

export function field(name: string, value: string | number): string {
  return `${`${name}:`.padEnd(13)}${value}\n`;
}

/** The branch is named only on its tip. */
export function nameFields(repo: NamedHistory, { rev, branch, tags, bookmarks }: Changeset): string {
  return [
    repo.branches.tip(branch) === rev ? field("branch", branch) : "",
    ...tags.map((tag) => field("tag", tag)),
    ...bookmarks.map((bookmark) => field("bookmark", bookmark)),
  ].join("");
}

export function rawList(heading: readonly string[], entries: readonly string[]): string {
  return `\n${heading.map((line) => `# ${line}\n`).join("")}\n${entries.map((entry) => `${entry}\n`).join("")}\n`;
}

function rawChangeset(repo: NamedHistory, changeset: Changeset): string {
  return [
    field("changeset", changeset.id),
    field("revision", changeset.rev),
    field("user", changeset.user),
    field("date", formatDate(changeset.date, RFC_822)),
    field("summary", changeset.message),
    nameFields(repo, changeset),
  ].join("");
}

export function rawChangesets(repo: NamedHistory, changesets: readonly Changeset[]): string[] {
  return changesets.map((changeset) => rawChangeset(repo, changeset));
}
