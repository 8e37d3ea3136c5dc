// Branches, tags and bookmarks.
import { compareText } from "@amalgam/base/bytes";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { dateData } from "../markup/formats.ts";
import { type Content, html } from "../markup/html.ts";
import { age, archiveChoices, hashLink, label, titleOf } from "../parts/changesets.ts";
import { changesetEntry } from "../parts/feeds.ts";
import { heading, notice } from "../parts/layout.ts";
import type { Views } from "../request/views.ts";
import type { RepositoryVisit } from "../request/visit.ts";

export const NAME_KINDS = ["branches", "tags", "bookmarks"] as const;

export type NameKind = (typeof NAME_KINDS)[number];

export interface Name {
  readonly name: string;
  readonly changeset: Changeset;
  readonly status?: "open" | "inactive" | "closed";
}

const WORDS = {
  branches: { singular: "branch", title: "Branches" },
  tags: { singular: "tag", title: "Tags" },
  bookmarks: { singular: "bookmark", title: "Bookmarks" },
};

function newestFirst(left: Name, right: Name): number {
  return right.changeset.rev - left.changeset.rev || compareText(right.name, left.name);
}

/** Closed ones last. A branch is inactive when its tip has been merged into another. */
function branches({ repo }: RepositoryVisit): Name[] {
  const heads = new Set(repo.visibility.heads());
  const all = repo.branches.names().map((name): Name => {
    const changeset = repo.changeset(repo.branches.tip(name) ?? -1);
    return {
      name,
      changeset,
      status: changeset.closesBranch ? "closed" : heads.has(changeset.rev) ? "open" : "inactive",
    };
  });
  return all.sort(
    (left, right) =>
      Number(left.status === "closed") - Number(right.status === "closed") || newestFirst(left, right),
  );
}

/** Without `tip`, and without those of changesets that are not served. */
export function namesOf(visit: RepositoryVisit, kind: NameKind): Name[] {
  const { repo } = visit;
  if (kind === "branches") return branches(visit);
  const entries =
    kind === "tags" ? repo.tags.list().map(({ name, id }) => [name, id]) : repo.bookmarks.entries();
  return entries
    .filter(([name, id]) => name !== "tip" && repo.has(id, "served"))
    .map(([name, id]) => ({ name, changeset: repo.changeset(id) }))
    .sort(newestFirst);
}

export function namesData(kind: NameKind, names: readonly Name[]) {
  return names.map(({ name, changeset, status }) => ({
    [WORDS[kind].singular]: name,
    node: changeset.id,
    date: dateData(changeset.date),
    status,
  }));
}

/** A branch leads to its changes, and any other name to its changeset. */
export function nameLink(visit: RepositoryVisit, kind: NameKind, { name, changeset, status }: Name): Content {
  const { links } = visit;
  const url =
    kind === "branches"
      ? links.to("log", undefined, "", { rev: `branch(${changeset.shortId})` })
      : links.to("rev", visit.symbolFor(changeset, name));
  return [
    html`<a href="${url}"><bdi>${name}</bdi></a>`,
    status && status !== "open" && label("state", status),
  ];
}

function namesTable(visit: RepositoryVisit, kind: NameKind, names: readonly Name[]): Content {
  if (names.length === 0) return notice(`There are no ${kind}.`);
  const rows = names.map((entry) => {
    const { changeset, name } = entry;
    const symbol = visit.symbolFor(changeset, name);
    return html`<tr><th scope="row">${nameLink(visit, kind, entry)}</th>
<td class="wide clipped" dir="auto">${titleOf(visit, changeset)}</td><td class="end">${age(changeset.date)}</td>
<td class="wide end">${hashLink(visit, changeset)}</td>
<td class="end ways"><a href="${visit.links.to("file", symbol)}">Files</a>${archiveChoices(visit, changeset, symbol)}</td></tr>`;
  });
  return html`<div class="card"><table class="rows names">${rows}</table></div>`;
}

export function namesViews(visit: RepositoryVisit, kind: NameKind): Views {
  const { links, repo } = visit;
  const { singular, title } = WORDS[kind];
  const names = namesOf(visit, kind);
  return {
    html: () => ({
      title,
      section: kind,
      feed: links.to(`atom-${kind}`),
      body: [heading(html`${title} <small>${names.length}</small>`), namesTable(visit, kind, names)],
    }),
    json: () => ({ node: kind === "branches" ? undefined : repo.tip.id, [kind]: namesData(kind, names) }),
    raw: () =>
      [...(kind === "tags" ? [{ name: "tip", changeset: repo.tip }] : []), ...names]
        .map(
          ({ name, changeset, status }: Name) => `${name}\t${changeset.id}${status ? `\t${status}` : ""}\n`,
        )
        .join(""),
    feed: () => ({
      title: kind,
      link: links.to(kind),
      entries: names.map(({ name, changeset }) => ({
        ...changesetEntry(visit, changeset),
        title: name,
        fragment: `${singular}-${changeset.id}`,
      })),
    }),
  };
}
