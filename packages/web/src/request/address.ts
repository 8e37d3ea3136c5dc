// What a URL under a repository asks for: `/[STYLE-]COMMAND[/REVISION[/PATH]]`, or the same in its query.
import type { IncomingMessage } from "node:http";
import { splitOnce } from "@amalgam/base/strings";
import { decodeForm } from "@amalgam/exchange/wire/encoding";

export type Query = Readonly<Record<string, string | undefined>>;
export type Style = "html" | "json" | "raw" | "atom" | "rss";

export interface Address {
  /** Empty for the front page. */
  readonly command: string;
  readonly style: Style;
  readonly revision: string | undefined;
  readonly path: string;
  readonly query: Query;
}

/** Mercurial's earliest URLs, such as `?cs=REVISION`. */
const SHORT_COMMANDS = {
  cl: "changelog",
  sl: "shortlog",
  cs: "changeset",
  f: "file",
  fl: "filelog",
  fd: "filediff",
  fa: "annotate",
  mf: "manifest",
  ca: "archive",
  tags: "tags",
  tip: "changeset",
} as const;

/** Old links part their parameters with semicolons. */
export function queryOf({ url = "" }: IncomingMessage): Query {
  return decodeForm((splitOnce(url, "?")[1] ?? "").replace(/;(?=\w+=)/g, "&"));
}

/** Every other name is one of Mercurial's looks, and we have one. */
export function styleNamed(name: string | undefined): Style {
  return name === "json" || name === "raw" || name === "atom" || name === "rss" ? name : "html";
}

function commandInQuery(query: Query): { command: string; revision: string | undefined } {
  const [key, command] = Object.entries(SHORT_COMMANDS).find(([short]) => query[short] !== undefined) ?? [];
  if (key && command) return { command, revision: query[key] || undefined };
  return { command: query.cmd ?? "", revision: query.node || query.manifest || query.filenode || undefined };
}

export function parseAddress(rest: string, query: Query, defaultStyle: string | undefined): Address {
  if (rest === "" || query.cmd !== undefined) {
    const path = (query.file ?? query.path ?? "").replace(/^\/+/, "");
    return { ...commandInQuery(query), style: styleNamed(query.style ?? defaultStyle), path, query };
  }
  const [first, revision, ...folders] = rest.split("/");
  const hyphen = first.lastIndexOf("-");
  return {
    command: first.slice(hyphen + 1),
    style: styleNamed(hyphen < 0 ? (query.style ?? defaultStyle) : first.slice(0, hyphen)),
    // A slash in a name is escaped twice, to tell it from those of the path.
    revision: revision?.replaceAll("%2F", "/") || query.node || undefined,
    path: folders.filter(Boolean).join("/") || (query.file ?? ""),
    query,
  };
}
