// The styles that look like plain `hg log`: a line for each fact, under a heading.
import { changesetEntries, colored, type Entries, type Style, type Verbosity } from "./style.ts";

/** How a style differs from the default one. */
export type Variation = "phases" | "bisect" | "status";

interface Fact {
  readonly heading: string;
  readonly labels: string;
  readonly text: string;
  /** A keyword without which the line is left out. */
  readonly needs?: string;
}

const HEADING_WIDTH = 13;
const REVISION = "{rev}:{node|formatnode}";

function fileFact(heading: string, keyword: string, labels: string): Fact {
  return { heading, labels, text: `{join(${keyword}, ' ')}`, needs: keyword };
}

/** By the name of the entry that prints each. */
const FACTS: Readonly<Record<string, Fact>> = {
  bookmark: { heading: "bookmark", labels: "log.bookmark", text: "{bookmark}" },
  branch: { heading: "branch", labels: "log.branch", text: "{branch}" },
  extra: { heading: "extra", labels: "ui.debug log.extra", text: "{key}={value|stringescape}" },
  ldate: { heading: "date", labels: "log.date", text: "{date|date}" },
  lfile_adds: fileFact("files+", "file_adds", "ui.debug log.files"),
  lfile_copies_switch: fileFact("copies", "file_copies_switch", "ui.note log.copies"),
  lfile_dels: fileFact("files-", "file_dels", "ui.debug log.files"),
  lfile_mods: fileFact("files", "file_mods", "ui.debug log.files"),
  lfiles: { heading: "files", labels: "ui.note log.files", text: "{files}", needs: "files" },
  lphase: { heading: "phase", labels: "log.phase", text: "{phase}" },
  ltroubles: {
    heading: "instability",
    labels: "log.instability",
    text: "{join(instabilities, ', ')}",
    needs: "instabilities",
  },
  luser: { heading: "user", labels: "log.user", text: "{author}" },
  manifest: { heading: "manifest", labels: "ui.debug log.manifest", text: "{rev}:{node}" },
  parent: { heading: "parent", labels: "log.parent changeset.{phase}", text: REVISION },
  summary: { heading: "summary", labels: "log.summary", text: "{desc|firstline}", needs: "desc" },
  tag: { heading: "tag", labels: "log.tag", text: "{tag}" },
};

const CHANGESET_LABELS = `separate(" ", "log.changeset changeset.{phase}", if(obsolete, "changeset.obsolete"),
  if(instabilities, "changeset.unstable"), join(instabilities % "instability.{instability}", " "))`;
const FIRST_LINE = `{labelcset("${"changeset:".padEnd(HEADING_WIDTH)}${REVISION}")}\\n`;
const BISECTION_LABELS = "log.bisect{if(bisect, bisectlabel)}";

function onlyWith(keyword: string, template: string): string {
  return `{if(${keyword}, "${template}")}`;
}

function lineFor({ heading, labels, text, needs }: Fact): string {
  const line = `${colored(labels, `"${`${heading}:`.padEnd(HEADING_WIDTH)}${text}"`)}\\n`;
  return needs ? onlyWith(needs, line) : line;
}

function layout(verbosity: Verbosity, variation?: Variation): string {
  if (verbosity === "quiet")
    return variation === "bisect" ? "{lshortbisect} {rev}:{node|short}\\n" : "{lnode}";
  const isDebug = verbosity === "debug";
  const endsWithFiles = variation === "status";
  const fromTopToBottom: [names: string, isShown: boolean][] = [
    ["lbisect", variation === "bisect"],
    ["branches bookmarks tags", true],
    ["lphase", isDebug || variation === "phases"],
    ["parents", true],
    ["manifest", isDebug],
    ["luser ldate", true],
    ["ltroubles lobsfate", !variation || (isDebug && variation === "phases")],
    ["lfiles", verbosity === "verbose" && !endsWithFiles],
    ["lfile_mods lfile_adds lfile_dels", isDebug && !endsWithFiles],
    ["lfile_copies_switch", verbosity !== "normal" && !endsWithFiles],
    ["extras", isDebug],
    [verbosity === "normal" ? "summary" : "description", true],
    ["lfiles", endsWithFiles],
  ];
  const names = fromTopToBottom.flatMap(([each, isShown]) => (isShown ? each.split(" ") : []));
  return `${isDebug ? FIRST_LINE : "{cset}"}${names.map((name) => `{${name}}`).join("")}\\n`;
}

function bisectionEntries(): Entries {
  return {
    bisectlabel: " bisect.{word(0, bisect)}",
    lbisect: lineFor({ heading: "bisect", labels: BISECTION_LABELS, text: "{bisect}" }),
    lshortbisect: colored(BISECTION_LABELS, "bisect|shortbisect"),
  };
}

/** The changed files as `hg status` lists them. */
function fileListEntries(): Entries {
  const source = `${colored("status.copied", '"  {get(file_copies_switch, file)}"')}\\n`;
  const ifCopied = `{ifcontains(file, file_copies_switch, "${source}")}`;
  const list = (keyword: string, state: string, below = "") =>
    `{${keyword} % "${colored(`status.${state}`, `"${state[0].toUpperCase()} {file}"`)}\\n${below}"}`;
  const title = onlyWith("files", `${colored("ui.note log.files", '"files:"')}\\n`);
  return {
    lfile_adds: list("file_adds", "added", ifCopied),
    lfile_dels: list("file_dels", "removed"),
    lfile_mods: list("file_mods", "modified", ifCopied),
    lfiles: `${title}{lfile_mods}{lfile_adds}{lfile_dels}`,
  };
}

export function headedStyle(variation?: Variation): Style {
  const note = (expression: string) => `${colored("ui.note log.description", expression)}\\n`;
  return {
    aliases: { "labelcset(text)": `label(${CHANGESET_LABELS}, text)` },
    entries: {
      ...Object.fromEntries(Object.entries(FACTS).map(([name, fact]) => [name, lineFor(fact)])),
      cset: FIRST_LINE,
      description: onlyWith("desc", `${note('"description:"')}${note("desc")}\\n`),
      lnode: `${colored("log.node", '"{rev}:{node|short}"')}\\n`,
      lobsfate: `{obsfate % "${lineFor({ heading: "obsolete", labels: "log.obsfate", text: "{fate}" })}"}`,
      // For `hg status --template default`.
      status: `{status} {path|relpath}\\n${onlyWith("source", "  {source|relpath}\\n")}`,
      ...(variation === "bisect" && bisectionEntries()),
      ...(variation === "status" && fileListEntries()),
      ...changesetEntries(["quiet", "normal", "verbose", "debug"], (each) => layout(each, variation)),
    },
  };
}
