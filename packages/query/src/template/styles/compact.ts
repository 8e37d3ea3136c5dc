// Two lines for each changeset: the facts in columns, then the message.
import { changesetEntries, colored, punctuated, type Style, type Verbosity } from "./style.ts";

const MESSAGE_LABELS = "ui.note log.description";

function layout(verbosity: Verbosity): string {
  if (verbosity === "quiet") return "{lrev}:{lnode}\\n";
  const [names, user, message] =
    verbosity === "normal"
      ? ["{tags}{bookmarks}", "{luser}", colored(MESSAGE_LABELS, "desc|firstline|strip")]
      : ["{tags}", "{lauthor}", "{ldesc}"];
  const columns = [`{lrev}${names}{parents}`, "{lnode}", "{ldate}", user];
  return `${columns.join("   ")}\\n  ${message}\\n\\n`;
}

export function compactStyle(): Style {
  const bracketed = (item: string) =>
    punctuated(item, { before: "[", between: ",", after: "]", labels: `log.${item}` });
  return {
    entries: {
      lauthor: colored("log.user", "author"),
      ldate: colored("log.date", "date|isodate"),
      ldesc: colored(MESSAGE_LABELS, "desc"),
      lnode: colored("log.node", "node|short"),
      lrev: colored("log.changeset changeset.{phase}", "rev"),
      luser: colored("log.user", "author|user"),
      ...bracketed("bookmark"),
      ...bracketed("tag"),
      ...punctuated("parent", { before: ":", between: "," }, "{lrev}"),
      ...changesetEntries(["quiet", "normal", "verbose"], layout),
    },
  };
}
