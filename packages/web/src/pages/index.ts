// The list of a site's repositories, or of those under one of its folders.
import { compareText } from "@amalgam/base/bytes";
import type { HgDate } from "@amalgam/base/dates";
import { splitOnce } from "@amalgam/base/strings";
import type { Catalog, Listing } from "../hosting/catalog.ts";
import { contactOf } from "../hosting/settings.ts";
import type { WebSite } from "../hosting/web-site.ts";
import { dateData } from "../markup/formats.ts";
import { type Html, html } from "../markup/html.ts";
import { folderUrl, queryString } from "../markup/links.ts";
import { age, label } from "../parts/changesets.ts";
import { heading, notice } from "../parts/layout.ts";
import type { Query } from "../request/address.ts";
import { UnknownRepository } from "../request/refusals.ts";
import type { Page, Views } from "../request/views.ts";

/** A repository, or with `web.collapse` a folder of them. */
interface Entry {
  /** From the folder that is listed. */
  readonly path: string;
  readonly name: string;
  readonly description: string;
  readonly contact: string;
  readonly changed: HgDate;
  readonly labels: readonly string[];
}

const COLUMNS = { name: "Name", description: "Description", contact: "Contact", lastchange: "Last change" };

function repositoryEntry(path: string, { settings, changed }: Listing): Entry {
  return {
    path,
    name: settings.string("web", "name", "") || path,
    description: settings.string("web", "description", ""),
    contact: contactOf(settings),
    changed,
    labels: settings.list("web", "labels"),
  };
}

/** Undefined if the folder has nothing that may be listed, at any depth. */
function entriesUnder({ config }: WebSite, catalog: Catalog, folder: string): Entry[] | undefined {
  const prefix = folder && `${folder}/`;
  const listed = [...catalog.repositories()].flatMap(([path, root]) => {
    const listing = path.startsWith(prefix) && path !== folder && catalog.listing(root);
    return listing ? repositoryEntry(path.slice(prefix.length), listing) : [];
  });
  if (listed.length === 0 && folder !== "") return undefined;
  const direct = listed.filter(({ path }) => !path.includes("/"));
  if (!config.boolean("web", "descend")) return direct;
  if (!config.boolean("web", "collapse")) return listed;
  const entries = new Map(direct.map((entry) => [entry.path, entry]));
  for (const { path, changed } of listed.toSorted((left, right) => right.changed.time - left.changed.time)) {
    const [top] = splitOnce(path, "/");
    if (!entries.has(top))
      entries.set(top, { path: top, name: `${top}/`, description: "", contact: "", changed, labels: [] });
  }
  return [...entries.values()];
}

/** @param order A column's name, after `-` for descending. */
function sorted(entries: readonly Entry[], order: string): Entry[] {
  const column = order.replace(/^-/, "");
  const textOf = (entry: Entry) =>
    column === "description" || column === "contact" ? entry[column] : entry.name;
  const compare = (left: Entry, right: Entry) =>
    (column === "lastchange" ? left.changed.time - right.changed.time : 0) ||
    compareText(textOf(left).toLowerCase(), textOf(right).toLowerCase()) ||
    compareText(left.path, right.path);
  return entries.toSorted((left, right) => (column === order ? compare(left, right) : compare(right, left)));
}

function columnHeading(column: string, title: string, { sort = "name", filter }: Query): Html {
  const direction = sort === column ? "ascending" : sort === `-${column}` ? "descending" : "none";
  const isDescendingNext = direction === "ascending" || (direction === "none" && column === "lastchange");
  const url = queryString({ sort: isDescendingNext ? `-${column}` : column, filter });
  const kind = column === "lastchange" ? "end" : column === "name" ? "" : "wide";
  return html`<th scope="col" class="${kind}" aria-sort="${direction}"><a href="${url}">${title}</a></th>`;
}

function indexPage(site: WebSite, folder: string, entries: readonly Entry[], query: Query): Page {
  const rows = entries.map(
    ({ path, name, description, contact, changed, labels }) => html`<tr>
<th scope="row"><a href="${folderUrl(site.root, folder, path)}"><bdi>${name}</bdi></a>${labels.map((text) => label("state", text))}
<div class="narrow" dir="auto">${description}</div></th>
<td class="wide" dir="auto">${description}</td><td class="wide" dir="auto">${contact}</td><td class="end">${age(changed)}</td></tr>`,
  );
  const columns = Object.entries(COLUMNS).map(([column, title]) => columnHeading(column, title, query));
  const filter = html`<form role="search"><input type="search" name="filter" value="${query.filter}" accesskey="/"
aria-label="Filter repositories" placeholder="Filter repositories"><button>Filter</button></form>`;
  const table = html`<div class="card"><table class="rows index"><thead><tr>${columns}</tr></thead>${rows}</table></div>`;
  const title = folder || "Repositories";
  const body = [
    heading(html`<bdi>${title}</bdi> <small>${entries.length}</small>`, filter),
    entries.length > 0 ? table : notice("There are no repositories to show."),
  ];
  return { title, body };
}

function entryData({ name, description, contact, changed, labels }: Entry) {
  return {
    name,
    description: description || "unknown",
    contact: contact || "unknown",
    lastchange: dateData(changed),
    labels,
  };
}

export function indexViews(site: WebSite, folder: string, query: Query): Views {
  const all = site.catalog && entriesUnder(site, site.catalog, folder);
  if (!all) throw new UnknownRepository();
  const wanted = query.filter?.toLowerCase() ?? "";
  const entries = sorted(
    all.filter(({ name, description, labels }) =>
      [name, description, ...labels].join("\n").toLowerCase().includes(wanted),
    ),
    query.sort ?? "name",
  );
  return {
    html: () => indexPage(site, folder, entries, query),
    json: () => ({ entries: entries.map(entryData) }),
    raw: () => `\n${entries.map(({ path }) => `${folderUrl(site.root, folder, path)}\n`).join("")}\n`,
  };
}
