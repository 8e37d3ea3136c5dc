// The small pieces by which pages mention a changeset.
import { formatAge, formatDate, type HgDate } from "@amalgam/base/dates";
import { firstLine } from "@amalgam/base/strings";
import { personOf } from "@amalgam/query/template/text/people";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { allowedArchives } from "../hosting/settings.ts";
import { RFC_3339 } from "../markup/formats.ts";
import { type Content, type Html, html } from "../markup/html.ts";
import type { RepositoryVisit } from "../request/visit.ts";
import { choices } from "./layout.ts";

const LONGEST_TITLE = 200;

export const EXACT_DATE = "%Y-%m-%d %H:%M %1%2";

export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : "s"}`;
}

export function age(date: HgDate): Html {
  return html`<time datetime="${formatDate(date, RFC_3339)}" title="${formatDate(date, EXACT_DATE)}">${formatAge(date)}</time>`;
}

export function titleOf(visit: RepositoryVisit, { message }: Changeset): string {
  const title = visit.readable(firstLine(message));
  return title.length > LONGEST_TITLE ? `${title.slice(0, LONGEST_TITLE)}…` : title || "(no message)";
}

/** The message without the part that `titleOf` shows. */
export function restOfMessage(visit: RepositoryVisit, { message }: Changeset): string {
  const { length } = firstLine(message);
  return visit.readable(length > LONGEST_TITLE ? message : message.slice(length).replace(/^[\r\n]+/, ""));
}

export function author(visit: RepositoryVisit, { user }: Changeset): Html {
  const name = visit.readable(user);
  return html`<bdi class="author" title="${name}">${personOf(name)}</bdi>`;
}

export function hashLink({ links }: RepositoryVisit, { shortId }: Changeset): Html {
  return html`<a class="hash" href="${links.to("rev", shortId)}">${shortId}</a>`;
}

export function titleLink(visit: RepositoryVisit, changeset: Changeset, url?: string): Html {
  return html`<a class="title" dir="auto" href="${url ?? visit.links.to("rev", changeset.shortId)}">${titleOf(visit, changeset)}</a>`;
}

export function label(kind: string, text: string): Html {
  return html` <bdi class="label ${kind}" title="${kind}">${text}</bdi>`;
}

/** Its names, and what is unusual about it. The default branch is named only on its tip. */
export function labels({ repo }: RepositoryVisit, changeset: Changeset): Content {
  const { branch, rev } = changeset;
  return [
    (branch !== "default" || repo.branches.tip(branch) === rev) && label("branch", branch),
    changeset.bookmarks.map((name) => label("bookmark", name)),
    changeset.tags.map((name) => label("tag", name)),
    repo.hooks
      .addedNamespaces()
      .map(({ itemName, namesOf }) => namesOf(rev).map((name) => label(itemName, name))),
    changeset.closesBranch && label("state", "closed"),
    changeset.obsolete && label("state", "obsolete"),
    repo.obsolescence.hasMarkers &&
      repo.obsolescence.instabilities(rev).map((name) => label("instability", name)),
  ];
}

/** @param symbol The changeset's name in the links, which the files are named after. */
export function archiveChoices(
  { settings, links, repo }: RepositoryVisit,
  changeset: Changeset,
  symbol: string,
  path = "",
): Content {
  // The index tells whether there are files, without a manifest being read for each of a thousand tags.
  const { revlog } = repo.store.manifests;
  if (changeset.isNull || revlog.rawLength(revlog.rev(changeset.manifestId)) === 0) return undefined;
  const formats = allowedArchives(settings).map(({ extension }) => ({
    title: extension.slice(1),
    url: links.to("archive", symbol + extension, path),
  }));
  return choices(`Download ${symbol} as an archive`, formats);
}
