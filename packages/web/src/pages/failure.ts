// The page for a refused request: what is wrong in plain words, and where to go from there.
import { similarNames } from "@amalgam/base/similar-names";
import type { HttpRefusal } from "@amalgam/exchange/server/access";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { changesTo, FileVersions } from "../history/file-versions.ts";
import type { WebSite } from "../hosting/web-site.ts";
import { type Content, type Html, html } from "../markup/html.ts";
import { folderUrl } from "../markup/links.ts";
import { hashLink, titleOf } from "../parts/changesets.ts";
import { ExplainedRefusal, MissingFile, UnknownPage, UnknownRevision } from "../request/refusals.ts";
import type { Page } from "../request/views.ts";
import type { RepositoryVisit } from "../request/visit.ts";
import { readFolder } from "./folder.ts";
import { NAME_KINDS, namesOf } from "./names.ts";

const TITLES: Readonly<Record<number, string>> = {
  401: "Not allowed",
  403: "Not allowed",
  404: "Not found",
  500: "Something went wrong",
  503: "Too much work",
};
const MOST_SUGGESTIONS = 10;
/** Comparing two names takes time that grows with the cube of their length. */
const [LONGEST_COMPARED_NAME, MOST_COMPARED_NAMES] = [60, 2000];
const REVISION_COMMANDS = ["file", "log", "shortlog", "graph", "annotate"];

interface Advice {
  readonly title?: string;
  readonly explanation: Content;
  readonly steps: readonly (Html | false | undefined)[];
}

function step(url: string, text: Content): Html {
  return html`<a href="${url}">${text}</a>`;
}

function didYouMean(typed: string, known: readonly string[], urlOf: (name: string) => string): Html[] {
  if (typed.length > LONGEST_COMPARED_NAME) return [];
  // A shared extension alone would make short names look alike.
  const stem = (name: string) => name.toLowerCase().replace(/(?<=.)\.[a-z]+$/, "");
  const isClose = (name: string) => similarNames(stem(typed), [stem(name)]).length > 0;
  return known
    .slice(0, MOST_COMPARED_NAMES)
    .filter((name) => name.length <= LONGEST_COMPARED_NAME && isClose(name))
    .slice(0, MOST_SUGGESTIONS)
    .map((name) => step(urlOf(name), html`Did you mean <bdi>${name}</bdi>?`));
}

/** The page that was asked for, if the changeset has it. */
function pageAt({ address, links }: RepositoryVisit, changeset: Changeset, symbol: string): string {
  const { command, path } = address;
  const hasPath = path
    ? changeset.has(path) || (command === "file" && changeset.manifest.hasDirectory(path))
    : command !== "annotate";
  return hasPath && REVISION_COMMANDS.includes(command)
    ? links.to(command, symbol, path)
    : links.to("rev", symbol);
}

function revisionAdvice(visit: RepositoryVisit, { symbol }: UnknownRevision): Advice {
  const candidates = visit.withHashStart(symbol, MOST_SUGGESTIONS);
  if (candidates.length > 1) {
    return {
      title: "Which changeset?",
      explanation: html`The hashes of several changesets start with <code>${symbol}</code>. Choose one, or give more digits.`,
      steps: candidates.map((changeset) =>
        step(
          pageAt(visit, changeset, changeset.shortId),
          html`<code>${changeset.shortId}</code> <bdi>${titleOf(visit, changeset)}</bdi>`,
        ),
      ),
    };
  }
  const names = NAME_KINDS.flatMap((kind) => namesOf(visit, kind)).map(({ name }) => name);
  const urlOf = (name: string) => {
    const changeset = visit.changeset(name);
    return pageAt(visit, changeset, visit.symbolFor(changeset, name));
  };
  return {
    explanation: html`This repository has no changeset, branch, tag or bookmark called <code>${symbol}</code>.`,
    steps: [
      ...didYouMean(symbol, ["tip", ...names.filter((name) => visit.find(name))], urlOf),
      step(visit.links.to("log", undefined, "", { rev: symbol.slice(0, 200) }), "Search for it"),
    ],
  };
}

function fileAdvice(visit: RepositoryVisit, { changeset, path }: MissingFile): Advice {
  const { links, repo } = visit;
  const symbol = visit.symbolFor(changeset);
  const urlOf = (target: string) => links.to("file", symbol, target);
  if (changeset.has(path))
    return {
      explanation: html`<code>${path}</code> is a file.`,
      steps: [step(urlOf(path), "Open the file")],
    };
  if (changeset.manifest.hasDirectory(path)) {
    return {
      explanation: html`<code>${path}</code> is a folder, and this page is for a file.`,
      steps: [step(urlOf(path), "Open the folder")],
    };
  }
  const segments = path.split("/");
  let depth = 0;
  while (changeset.manifest.hasDirectory(segments.slice(0, depth + 1).join("/"))) depth++;
  const nearest = segments.slice(0, depth).join("/");
  const { prefix, files, folders } = readFolder(changeset, nearest);
  const names = [...folders.map(({ name }) => name), ...files];
  const hasHistory = visit.isFilePath(path) && new FileVersions(visit, path).upTo(repo.tip, 1).length > 0;
  const place = changeset.isNull ? "this repository yet" : html`changeset ${hashLink(visit, changeset)}`;
  const history = links.to("log", undefined, "", { rev: changesTo(path) });
  return {
    explanation: html`There is no file or folder <code>${path}</code> in ${place}.`,
    steps: [
      ...didYouMean(segments[depth], names, (name) => urlOf(prefix + name)),
      hasHistory && step(history, "See the changesets that added, changed or removed it"),
      step(urlOf(nearest), nearest ? html`Browse <bdi>${nearest}</bdi>` : "Browse the files"),
    ],
  };
}

/** A path alone is a likely guess at a file's address. */
function pageAdvice({ address, links, repo }: RepositoryVisit, pages: readonly string[]): Advice {
  const path = [address.command, address.revision, address.path].filter(Boolean).join("/");
  const exists = repo.tip.has(path) || repo.tip.manifest.hasDirectory(path);
  return {
    title: TITLES[404],
    explanation: "There is no page at this address.",
    steps: exists
      ? [step(links.to("file", "tip", path), html`Open <bdi>${path}</bdi> in the latest changeset`)]
      : didYouMean(address.command, pages, (page) => links.to(page)),
  };
}

function adviceFor(visit: RepositoryVisit | undefined, refusal: HttpRefusal): Advice {
  if (visit && refusal instanceof UnknownRevision) return revisionAdvice(visit, refusal);
  if (visit && refusal instanceof MissingFile) return fileAdvice(visit, refusal);
  if (visit && refusal instanceof UnknownPage)
    return pageAdvice(visit, ["summary", "log", "graph", "file", "help", ...NAME_KINDS]);
  if (refusal instanceof ExplainedRefusal) return { explanation: refusal.explanation, steps: [] };
  const { message } = refusal;
  return {
    explanation: `${message.replace(/^[a-z]+ /, (word) => word[0].toUpperCase() + word.slice(1))}.`,
    steps: [],
  };
}

/** @param visit Only where the visitor may read the repository. */
export function failurePage(site: WebSite, visit: RepositoryVisit | undefined, refusal: HttpRefusal): Page {
  const { title = TITLES[refusal.status] ?? "Bad request", explanation, steps } = adviceFor(visit, refusal);
  const home = visit
    ? step(visit.links.to("shortlog"), "See the latest changes")
    : (site.catalog || refusal.status !== 401) && step(folderUrl(site.root), "Go to the front page");
  const items = [...steps, home].map((item) => item && html`<li>${item}</li>`);
  return {
    title,
    body: html`<div class="failure"><h1>${title}</h1><p>${explanation}</p><ul>${items}</ul></div>`,
  };
}
