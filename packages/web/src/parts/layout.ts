// What is around every page.
import type { Config } from "@amalgam/config/config";
import type { WebSite } from "../hosting/web-site.ts";
import { type Content, type Html, html, joined } from "../markup/html.ts";
import { folderUrl } from "../markup/links.ts";
import type { Page, Section } from "../request/views.ts";
import type { RepositoryVisit } from "../request/visit.ts";

const SECTIONS: readonly (readonly [Section, title: string, command: string])[] = [
  ["summary", "Summary", "summary"],
  ["changes", "Changes", "shortlog"],
  ["files", "Files", "file/tip"],
  ["branches", "Branches", "branches"],
  ["tags", "Tags", "tags"],
  ["bookmarks", "Bookmarks", "bookmarks"],
];

export interface Choice {
  readonly title: string;
  readonly url: string;
  readonly isCurrent?: boolean;
}

function choiceLink({ title, url, isCurrent }: Choice): Html {
  return html`<a href="${url}"${isCurrent && html` aria-current="page"`}>${title}</a>`;
}

/** A row of links that look like buttons. */
export function choices(label: string, items: readonly (Choice | false | undefined)[]): Content {
  const present = items.filter((item) => typeof item === "object");
  return (
    present.length > 0 && html`<nav class="choices" aria-label="${label}">${present.map(choiceLink)}</nav>`
  );
}

export function heading(title: Content, ...actions: readonly Content[]): Html {
  return html`<div class="heading"><h1>${title}</h1><div class="actions">${actions}</div></div>`;
}

export function notice(text: Content): Html {
  return html`<p class="notice">${text}</p>`;
}

/** The way from the site's index down to a folder or repository. */
function trail(site: WebSite, settings: Config, path: string, lastName?: string): Html {
  const segments = path.split("/").filter(Boolean);
  const steps = segments.map((name, index) => ({
    title: name,
    url: folderUrl(site.root, ...segments.slice(0, index + 1)),
  }));
  const root = { title: site.catalog || !lastName ? "Repositories" : lastName, url: folderUrl(site.root) };
  const all = [root, ...steps];
  if (lastName && lastName !== path) all[all.length - 1].title = lastName;
  const logoUrl = settings.has("web", "logourl") ? settings.string("web", "logourl", "") : "";
  const home = /^(https?:\/)?\//.test(logoUrl) ? logoUrl : root.url;
  return html`<nav class="trail" aria-label="Site">
<a class="logo" href="${home}"><img src="${site.urlOf(site.icon)}" alt="Home" width="26" height="26"></a>
${joined(all.map(choiceLink), html`<span aria-hidden="true">/</span>`)}</nav>`;
}

interface Frame {
  readonly title: string;
  readonly head?: Html;
  readonly header: Html;
  readonly footer?: Html;
}

function documentOf(
  site: WebSite,
  settings: Config,
  { title, head, header, footer }: Frame,
  body: Content,
): Html {
  const message = settings.string("web", "motd", "");
  // The id has a dot, so that no heading of a README can have the same.
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta name="robots" content="index, nofollow">
<title>${title}</title>
<link rel="stylesheet" href="${site.urlOf(site.stylesheet)}">
<link rel="icon" href="${site.urlOf(site.icon)}">
${head}</head>
<body>
<a class="skip" href="#page.content">Skip to content</a>
<header>${header}</header>
<main id="page.content" tabindex="-1">${body}</main>
<footer><span>${message}</span>${footer}<span>Served by Amalgam</span></footer>
</body>
</html>
`;
}

export function siteDocument(site: WebSite, folder: string, { title, body }: Page): Html {
  const header = html`<div class="bar">${trail(site, site.config, folder)}</div>`;
  return documentOf(site, site.config, { title, header }, body);
}

export function repositoryDocument(visit: RepositoryVisit, page: Page): Html {
  const { site, settings, links, name } = visit;
  const feed = page.feed ?? links.to("atom-log");
  const tabs = SECTIONS.map(([section, title, command]) =>
    choiceLink({ title, url: links.to(command), isCurrent: section === page.section }),
  );
  const header = html`<div class="bar">${trail(site, settings, visit.mountPoint, name)}
<form role="search" action="${links.to("log")}"><input type="search" name="rev" value="${page.searched}"
aria-label="Search changesets" placeholder="Keyword, revision or revset" accesskey="/"
autocapitalize="off" spellcheck="false" required><button>Search</button></form></div>
<nav class="tabs" aria-label="Repository">${tabs}</nav>`;
  const frame = {
    title: `${page.title} · ${name}`,
    head: html`<link rel="alternate" type="application/atom+xml" title="${name}" href="${feed}">`,
    header,
    footer: html`<a href="${feed}">Atom feed</a><a href="${links.to("help")}">Help</a>`,
  };
  return documentOf(site, settings, frame, page.body);
}
