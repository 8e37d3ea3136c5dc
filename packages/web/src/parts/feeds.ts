import { formatDate } from "@amalgam/base/dates";
import { firstLine } from "@amalgam/base/strings";
import { emailOf, personOf } from "@amalgam/query/template/text/people";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { RFC_822, RFC_3339 } from "../markup/formats.ts";
import { type Html, html } from "../markup/html.ts";
import type { Download, Feed, FeedEntry } from "../request/views.ts";
import type { RepositoryVisit } from "../request/visit.ts";

const DECLARATION = html`<?xml version="1.0" encoding="UTF-8"?>`;

/** Its id is the one that Mercurial gives, so that a reader shows nothing twice after a change of server. */
export function changesetEntry(visit: RepositoryVisit, changeset: Changeset): FeedEntry {
  const { id, shortId, branch, date } = changeset;
  const [user, text] = [visit.readable(changeset.user), visit.readable(changeset.message)];
  const title = (branch === "default" ? "" : `[${branch}] `) + (firstLine(text) || shortId);
  return { title, fragment: `changeset-${id}`, link: visit.links.to("rev", shortId), user, date, text };
}

function atomEntry({ links }: RepositoryVisit, { title, fragment, link, user, date, text }: FeedEntry): Html {
  const time = formatDate(date, RFC_3339);
  return html`<entry>
<title>${title}</title>
<id>${links.home}#${fragment}</id>
<link rel="alternate" href="${links.origin}${link}"/>
<author><name>${personOf(user)}</name>${user.includes("@") && html`<email>${emailOf(user)}</email>`}</author>
<published>${time}</published>
<updated>${time}</updated>
<content type="text">${text}</content>
</entry>
`;
}

function atom(visit: RepositoryVisit, { title, link, entries }: Feed): Html {
  const { links, address, name, repo } = visit;
  return html`${DECLARATION}
<feed xmlns="http://www.w3.org/2005/Atom">
<id>${links.home}</id>
<title>${name}: ${title}</title>
<link rel="self" href="${links.origin}${links.to(`atom-${address.command || "log"}`, address.revision, address.path)}"/>
<link rel="alternate" href="${links.origin}${link}"/>
<updated>${formatDate((entries[0] ?? repo.tip).date, RFC_3339)}</updated>
${entries.map((entry) => atomEntry(visit, entry))}</feed>
`;
}

/** Readers take a description for HTML, so its text is escaped twice. */
function rssItem({ links }: RepositoryVisit, { title, link, user, date, text }: FeedEntry): Html {
  return html`<item>
<title>${title}</title>
<link>${links.origin}${link}</link>
<guid isPermaLink="true">${links.origin}${link}</guid>
<description>${html`<pre>${text}</pre>`.source}</description>
<author>${user}</author>
<pubDate>${formatDate(date, RFC_822)}</pubDate>
</item>
`;
}

function rss(visit: RepositoryVisit, { title, link, entries }: Feed): Html {
  return html`${DECLARATION}
<rss version="2.0"><channel>
<title>${visit.name}: ${title}</title>
<link>${visit.links.origin}${link}</link>
<description>${html`${visit.name}: ${title}`.source}</description>
${entries.map((entry) => rssItem(visit, entry))}</channel></rss>
`;
}

export function renderFeed(visit: RepositoryVisit, style: "atom" | "rss", feed: Feed): Download {
  const [type, render] = style === "atom" ? ["application/atom+xml", atom] : ["text/xml", rss];
  return { type: `${type}; charset=UTF-8`, body: Buffer.from(render(visit, feed).source) };
}
