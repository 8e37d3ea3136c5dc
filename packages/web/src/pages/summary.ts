import { servedCount, windowAt } from "../history/window.ts";
import { allowedArchives, contactOf } from "../hosting/settings.ts";
import { changesetData, dateData } from "../markup/formats.ts";
import { type Content, type Html, html } from "../markup/html.ts";
import { age, archiveChoices, counted, label } from "../parts/changesets.ts";
import { choices, heading } from "../parts/layout.ts";
import { logList } from "../parts/log-list.ts";
import { readme } from "../parts/readme.ts";
import type { Page, Views } from "../request/views.ts";
import type { RepositoryVisit } from "../request/visit.ts";
import { type NameKind, nameLink, namesData, namesOf } from "./names.ts";

const MOST_NAMES = 10;

function nameCard(visit: RepositoryVisit, kind: NameKind, title: string): Content {
  const names = namesOf(visit, kind);
  const rows = names
    .slice(0, MOST_NAMES)
    .map(
      (name) =>
        html`<tr><th scope="row">${nameLink(visit, kind, name)}</th><td class="end">${age(name.changeset.date)}</td></tr>`,
    );
  if (rows.length === 0) return undefined;
  return html`<section class="card"><h2 class="strip"><a href="${visit.links.to(kind)}">${title}</a><small>${names.length}</small></h2>
<table class="rows">${rows}</table></section>`;
}

function about(visit: RepositoryVisit): Html {
  const { settings, links } = visit;
  const [description, contact] = [settings.string("web", "description", ""), contactOf(settings)];
  const tags = settings.list("web", "labels").map((name) => label("state", name));
  return html`<div class="card padded">${(description || tags.length > 0) && html`<p class="lead"><bdi>${description}</bdi>${tags}</p>`}
<dl class="fields">${settings.boolean("web", "allow-pull") && html`<dt>Clone</dt><dd><code class="command">hg clone ${links.home}</code></dd>`}
${contact && html`<dt>Contact</dt><dd><bdi>${contact}</bdi></dd>`}
<dt>History</dt><dd>${counted(servedCount(visit), "changeset")}</dd></dl></div>`;
}

function summaryPage(visit: RepositoryVisit): Page {
  const { repo, links, name } = visit;
  const { changesets } = windowAt(visit, repo.tip, visit.count("maxchanges"));
  const body = html`${heading(html`<bdi>${name}</bdi>`, archiveChoices(visit, repo.tip, "tip"))}${about(visit)}
<div class="heading"><h2>Latest changes</h2>${choices("Changes", [{ title: "All changes", url: links.to("shortlog") }])}</div>
${logList(visit, changesets, { graph: true })}
<div class="columns">${nameCard(visit, "branches", "Branches")}${nameCard(visit, "tags", "Tags")}${nameCard(visit, "bookmarks", "Bookmarks")}</div>
${readme(visit, repo.tip, "")}`;
  return { title: "Summary", section: "summary", body };
}

function summaryData(visit: RepositoryVisit) {
  const { repo, settings, links } = visit;
  const names = (kind: NameKind) => namesData(kind, namesOf(visit, kind).slice(0, MOST_NAMES));
  return {
    node: repo.tip.id,
    lastchange: dateData(repo.tip.date),
    bookmarks: names("bookmarks"),
    branches: names("branches"),
    shortlog: windowAt(visit, repo.tip, visit.count("maxchanges")).changesets.map((changeset) =>
      changesetData(changeset),
    ),
    tags: names("tags"),
    archives: allowedArchives(settings).map(({ type, extension }) => ({
      node: "tip",
      extension,
      type,
      url: links.origin + links.to("archive", `tip${extension}`),
    })),
    labels: settings.list("web", "labels"),
  };
}

export function summaryViews(visit: RepositoryVisit): Views {
  return { html: () => summaryPage(visit), json: () => summaryData(visit) };
}
