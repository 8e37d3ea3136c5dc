// The search field takes a revision, a revset, or else words that must all occur.
import { toBytes, toText } from "@amalgam/base/bytes";
import { type HgError, isHgError } from "@amalgam/base/errors";
import { splitWords } from "@amalgam/base/strings";
import { HttpRefusal } from "@amalgam/exchange/server/access";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { LookupError } from "@amalgam/repo/names/lookup";
import { parseSearch, servedRevs } from "../history/revsets.ts";
import { LONGEST_QUERY, MILLISECONDS, MOST_CHANGESETS } from "../limits/limits.ts";
import { changesetData, rawChangesets, rawList } from "../markup/formats.ts";
import { type Content, type Html, html, joined } from "../markup/html.ts";
import type { Parameters } from "../markup/links.ts";
import { hashLink } from "../parts/changesets.ts";
import { changesetEntry } from "../parts/feeds.ts";
import { choices, heading, notice } from "../parts/layout.ts";
import { logList, messageAndFiles } from "../parts/log-list.ts";
import type { Page, Views } from "../request/views.ts";
import type { RepositoryVisit } from "../request/visit.ts";

const MODES = {
  revision: "direct revision search",
  revset: "revset expression search",
  keyword: "literal keyword search",
};

const CALL = /\w\(/;
/** A hyphen or a comma alone is more likely part of a keyword. */
const OPERATOR = /[():|&^~%+!"']|\.\.|\b(and|or|not)\b/;
const MOST_HASHES = 10;

interface Findings {
  readonly mode: keyof typeof MODES;
  readonly changesets: readonly Changeset[];
  readonly ranOutOfTime?: boolean;
  /** What asks for more, if there may be more. */
  readonly more?: Parameters;
  /** Why the text was not taken as a revset. */
  readonly problem?: HgError;
}

function searchByKeyword(visit: RepositoryVisit, text: string, count: number): Findings {
  const { repo, address } = visit;
  const words = splitWords(text.toLowerCase());
  const excluded = repo.visibility.excluded("served");
  const changesets: Changeset[] = [];
  let rev = visit.changeset(address.query.from ?? "tip").rev;
  const isFinished = visit.site.limiter.attempt(MILLISECONDS.search, () => {
    for (; rev >= 0; rev--) {
      if (excluded.has(rev)) continue;
      const { user, description, files } = repo.changelog.entry(rev);
      const searched = `${user}\n${description}\n${files.join("\n")}`.toLowerCase();
      if (!words.every((word) => searched.includes(word))) continue;
      if (changesets.length === count) return;
      changesets.push(repo.changeset(rev));
    }
  });
  while (excluded.has(rev)) rev--;
  const more =
    rev >= 0
      ? { from: repo.changeset(rev).shortId, forcekw: 1, revcount: address.query.revcount }
      : undefined;
  return { mode: "keyword", changesets, more, ranOutOfTime: !isFinished };
}

function searchByRevset(visit: RepositoryVisit, evaluate: () => Iterable<number>, count: number): Findings {
  const changesets: Changeset[] = [];
  const isFinished = visit.site.limiter.attempt(MILLISECONDS.search, () => {
    for (const rev of evaluate()) if (changesets.push(visit.repo.changeset(rev)) > count) return;
  });
  const more =
    changesets.splice(count).length > 0 && count < MOST_CHANGESETS ? { revcount: 4 * count } : undefined;
  return { mode: "revset", changesets, more, ranOutOfTime: !isFinished };
}

function search(visit: RepositoryVisit, typed: string): Findings {
  const text = typed.trim();
  const count = visit.count("maxchanges");
  if (visit.address.query.forcekw !== undefined) return searchByKeyword(visit, text, count);
  const named = visit.find(text);
  if (named) return { mode: "revision", changesets: [named] };
  try {
    const tree = parseSearch(visit, text);
    if (tree) {
      // Their caches may be written, which the time limit must not interrupt.
      visit.repo.tags.names();
      visit.repo.branches.names();
      return searchByRevset(visit, () => servedRevs(visit, tree), count);
    }
  } catch (error) {
    if (!isHgError(error)) throw error;
    const findings = searchByKeyword(visit, text, count);
    const wasMeant = CALL.test(text) || (findings.changesets.length === 0 && OPERATOR.test(text));
    return wasMeant ? { ...findings, problem: error } : findings;
  }
  return searchByKeyword(visit, text, count);
}

function reasonFor(error: HgError, text: string): string {
  const { kind, message, hint, location } = error;
  if (typeof location === "number") {
    if (message === "unterminated string") return "a quotation is not closed.";
    if (location < toBytes(text).length) return "it cannot be read from the marked place on.";
    return message.startsWith("unexpected token")
      ? "a closing bracket is missing."
      : "something is missing at its end.";
  }
  // Other errors may name the repository's place on the disk, or a changeset that is not served.
  const isHarmless =
    kind === "parse" ||
    message.startsWith("invalid pattern") ||
    (error instanceof LookupError && error.failure === "unknown");
  if (!isHarmless) return "it cannot be evaluated.";
  return hint ? `${message} (${hint})` : `${message}.`;
}

function problemNote({ links }: RepositoryVisit, text: string, error: HgError): Html {
  const { location } = error;
  // A syntax error's place is counted in bytes.
  const read = typeof location === "number" ? toText(toBytes(text).subarray(0, location)) : undefined;
  const place = read !== undefined && html`<pre>${read}<mark>${text.slice(read.length) || " "}</mark></pre>`;
  return html`<div class="problem"><p>This was not taken as a revset: ${reasonFor(error, text)} <a href="${links.to("help", "revisions")}">Help on revsets</a></p>${place}</div>`;
}

function ambiguityNote(visit: RepositoryVisit, text: string): Content {
  const links = visit.withHashStart(text, MOST_HASHES).map((changeset) => hashLink(visit, changeset));
  return (
    links.length > 1 &&
    html`<p class="problem">The hashes of several changesets start with <code>${text}</code>, such as ${joined(links, ", ")}. Give more digits to choose one.</p>`
  );
}

function searchPage(visit: RepositoryVisit, text: string): Page {
  const { mode, changesets, more, ranOutOfTime, problem } = search(visit, text);
  const urlWith = (parameters: Parameters) =>
    visit.links.to("log", undefined, "", { rev: text, ...parameters });
  const ambiguity = mode === "keyword" && ambiguityNote(visit, text);
  const body = [
    heading(
      html`Search <small>by ${mode}</small>`,
      choices("Kind of search", [
        mode !== "keyword" && { title: "Search as keywords", url: urlWith({ forcekw: 1 }) },
      ]),
    ),
    problem && problemNote(visit, text, problem),
    ambiguity,
    ranOutOfTime && notice("The search took too long and was stopped. There may be more."),
    changesets.length === 0
      ? !problem && !ambiguity && notice(html`Nothing was found for <code>${text}</code>.`)
      : logList(visit, changesets, { details: (changeset) => messageAndFiles(visit, changeset) }),
    more &&
      html`<div class="pager">${choices("More changesets", [{ title: "More →", url: urlWith(more) }])}</div>`,
  ];
  return { title: `Search for ${text}`, section: "changes", searched: text, body };
}

export function searchViews(visit: RepositoryVisit, text: string): Views {
  if (text.length > LONGEST_QUERY) throw new HttpRefusal(400, "the query is too long");
  const { id: node } = visit.repo.tip;
  // A program could not tell a part of the answer from all of it.
  const searchFully = () => {
    const findings = search(visit, text);
    if (findings.ranOutOfTime) throw new HttpRefusal(503, "the search took too long");
    return findings;
  };
  return {
    html: () => searchPage(visit, text.trim()),
    json: () => ({
      node,
      query: text,
      entries: searchFully().changesets.map((changeset) => changesetData(changeset)),
    }),
    raw() {
      const { mode, changesets } = searchFully();
      const facts = [`Node ID ${node}`, `Query "${text}"`, `Mode ${MODES[mode]}`];
      return rawList(["HG changesets search", ...facts], rawChangesets(visit.repo, changesets));
    },
    feed: () => ({
      title: `search for ${text}`,
      link: visit.links.to("log", undefined, "", { rev: text }),
      entries: searchFully().changesets.map((changeset) => changesetEntry(visit, changeset)),
    }),
  };
}
