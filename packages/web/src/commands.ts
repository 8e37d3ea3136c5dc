// The commands of Mercurial's URLs.
import { annotateViews } from "./pages/annotate.ts";
import { archiveViews } from "./pages/archive.ts";
import { changesetViews } from "./pages/changeset.ts";
import { comparisonViews } from "./pages/comparison.ts";
import { fileViews } from "./pages/file.ts";
import { fileDiffViews } from "./pages/file-diff.ts";
import { fileLogViews } from "./pages/file-log.ts";
import { folderViews } from "./pages/folder.ts";
import { graphViews } from "./pages/graph.ts";
import { helpViews } from "./pages/help.ts";
import { logViews } from "./pages/log.ts";
import { namesViews } from "./pages/names.ts";
import { searchViews } from "./pages/search.ts";
import { summaryViews } from "./pages/summary.ts";
import { UnknownPage } from "./request/refusals.ts";
import type { Views } from "./request/views.ts";
import type { RepositoryVisit } from "./request/visit.ts";

type Command = (visit: RepositoryVisit) => Views | Promise<Views>;

/** Mercurial's looks whose front page is the summary. */
const SUMMARY_FIRST = ["gitweb", "monoblue"];

function logOrSearch(visit: RepositoryVisit, form: "short" | "full"): Views {
  const { revision, query } = visit.address;
  return revision === undefined && query.rev ? searchViews(visit, query.rev) : logViews(visit, form);
}

function frontPage(visit: RepositoryVisit): Views {
  const { settings, address } = visit;
  if (SUMMARY_FIRST.includes(address.query.style ?? settings.string("web", "style", "")))
    return summaryViews(visit);
  return logOrSearch(visit, address.style === "html" || address.style === "json" ? "short" : "full");
}

const COMMANDS: Readonly<Record<string, Command>> = {
  "": frontPage,
  annotate: (visit) => annotateViews(visit),
  archive: (visit) => archiveViews(visit),
  bookmarks: (visit) => namesViews(visit, "bookmarks"),
  branches: (visit) => namesViews(visit, "branches"),
  changelog: (visit) => logOrSearch(visit, "full"),
  changeset: (visit) => changesetViews(visit),
  comparison: (visit) => comparisonViews(visit),
  diff: (visit) => fileDiffViews(visit),
  file: (visit) => (visit.changeset().has(visit.address.path) ? fileViews(visit) : folderViews(visit)),
  filediff: (visit) => fileDiffViews(visit),
  filelog: (visit) => fileLogViews(visit),
  graph: (visit) => graphViews(visit),
  help: (visit) => helpViews(visit),
  log: (visit) => (visit.address.path ? fileLogViews(visit) : logOrSearch(visit, "full")),
  manifest: (visit) => folderViews(visit),
  rev: (visit) => changesetViews(visit),
  shortlog: (visit) => logOrSearch(visit, "short"),
  summary: (visit) => summaryViews(visit),
  tags: (visit) => namesViews(visit, "tags"),
};

export function viewsFor(visit: RepositoryVisit): Views | Promise<Views> {
  const { command } = visit.address;
  if (Object.hasOwn(COMMANDS, command)) return COMMANDS[command](visit);
  // Browsers and crawlers ask for these by themselves.
  if (command === "static" || command.includes(".")) throw new UnknownPage(404, "there is no such file");
  throw new UnknownPage(400, "method not found");
}
