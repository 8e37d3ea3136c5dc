// A GNU ChangeLog: items under a line with the day and the author, which is repeated only when it changes.
import { changesetEntries, punctuated, type Style, type Verbosity } from "./style.ts";

const FILLED = "fill68|tabindent";
const NAMES = "{tags}{branches}";

function byline(dateFilter: string): string {
  return [`{date|${dateFilter}}`, "{author|person}", "<{author|email}>"].join("  ");
}

function item(fileLists: readonly string[], message: string): string {
  const files = fileLists.map((list) => `{${list}|stringify|${FILLED}}`).join("");
  return `\\t* ${files}{${message}|${FILLED}|strip}\\n`;
}

function layout(verbosity: Verbosity): string {
  if (verbosity === "quiet") return `${item([], "desc|firstline")}\\n`;
  if (verbosity === "normal") return `${item(["files"], "desc")}\\t[{node|short}]${NAMES}\\n\\n`;
  const changes = item(["file_adds", "file_dels", "files"], "desc");
  return `${byline("isodate")}  ({node|short}${NAMES})\\n\\n${changes}\\n`;
}

export function changelogStyle(): Style {
  const list = (name: string, after: string, before?: string) =>
    punctuated(name, { before, between: ", ", after });
  return {
    entries: {
      ...list("branch", ">", " <"),
      ...list("file", ":\\n\\t"),
      ...list("file_add", ": new file.\\n* "),
      ...list("file_del", ": deleted file.\\n* "),
      ...list("tag", "]", " ["),
      ...changesetEntries(["quiet", "normal", "verbose"], layout),
      header: `${byline("shortdate")}\\n\\n`,
      // There, each changeset has a line of its own.
      header_verbose: "",
    },
  };
}
