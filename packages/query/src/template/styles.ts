// The built-in styles. Users' map files build on these and replace entries, so their names are fixed.

export type Style = Readonly<Record<string, string>>;

/** A line of the default log: a heading in a column of 13, and a value. */
function line(label: string, heading: string, value: string): string {
  return `{label("${label}", "${`${heading}:`.padEnd(13)}${value}")}\\n`;
}

function when(keyword: string, template: string): string {
  return `{if(${keyword}, "${template}")}`;
}

function defaultStyle({
  afterHeading = "",
  afterNames = "",
  troubles = "{ltroubles}{lobsfate}",
} = {}): Style {
  const names = `{cset}${afterHeading}{branches}{bookmarks}{tags}`;
  const people = `{luser}{ldate}${troubles}`;
  const heading = `${names}${afterNames}{parents}${people}`;
  const debugHeading = `${names}${line("log.phase", "phase", "{phase}")}{parents}{manifest}{luser}{ldate}${troubles}`;
  const fileLine = (keyword: string, title: string) =>
    when(keyword, line("ui.debug log.files", title, `{join(${keyword}, ' ')}`));
  return {
    changeset: `${heading}{summary}\\n`,
    changeset_quiet: "{lnode}",
    changeset_verbose: `${heading}{lfiles}{lfile_copies_switch}{description}\\n`,
    changeset_debug: `${debugHeading}{lfile_mods}{lfile_adds}{lfile_dels}{lfile_copies_switch}{extras}{description}\\n`,
    status: '{status} {path|relpath}\\n{if(source, "  {source|relpath}\\n")}',
    labelcset: `{separate(" ", "log.changeset changeset.{phase}", if(obsolete, "changeset.obsolete"), if(instabilities, "changeset.unstable"), join(instabilities % "instability.{instability}", " "))}`,
    cset: line("{labelcset}", "changeset", "{rev}:{node|formatnode}"),
    lnode: '{label("log.node", "{rev}:{node|short}")}\\n',
    branch: line("log.branch", "branch", "{branch}"),
    bookmark: line("log.bookmark", "bookmark", "{bookmark}"),
    tag: line("log.tag", "tag", "{tag}"),
    parent: line("log.parent changeset.{phase}", "parent", "{rev}:{node|formatnode}"),
    manifest: line("ui.debug log.manifest", "manifest", "{rev}:{node}"),
    luser: line("log.user", "user", "{author}"),
    ldate: line("log.date", "date", "{date|date}"),
    ltroubles: when("instabilities", line("log.instability", "instability", "{join(instabilities, ', ')}")),
    lobsfate: `{obsfate % "${line("log.obsfate", "obsolete", "{fate}")}"}`,
    lfiles: when("files", line("ui.note log.files", "files", "{files}")),
    lfile_mods: fileLine("file_mods", "files"),
    lfile_adds: fileLine("file_adds", "files+"),
    lfile_dels: fileLine("file_dels", "files-"),
    lfile_copies_switch: when(
      "file_copies_switch",
      line("ui.note log.copies", "copies", "{join(file_copies_switch, ' ')}"),
    ),
    extra: line("ui.debug log.extra", "extra", "{key}={value|stringescape}"),
    summary: when("desc", line("log.summary", "summary", "{desc|firstline}")),
    description: when(
      "desc",
      '{label("ui.note log.description", "description:")}\\n{label("ui.note log.description", desc)}\\n\\n',
    ),
  };
}

function phasesStyle(): Style {
  const { changeset, changeset_verbose } = defaultStyle({
    afterNames: line("log.phase", "phase", "{phase}"),
    troubles: "",
  });
  return { ...defaultStyle(), changeset, changeset_verbose };
}

function bisectStyle(): Style {
  const label = "log.bisect{if(bisect, ' bisect.{word(0, bisect)}')}";
  return {
    ...defaultStyle({ afterHeading: "{lbisect}", troubles: "" }),
    changeset_quiet: `{label("${label}", bisect|shortbisect)} {rev}:{node|short}\\n`,
    lbisect: line(label, "bisect", "{bisect}"),
  };
}

function statusStyle(): Style {
  const base = defaultStyle({ troubles: "" });
  const heading = "{cset}{branches}{bookmarks}{tags}{parents}{luser}{ldate}";
  const entry = (kind: string, letter: string) => `{label("status.${kind}", "${letter} {file}")}\\n`;
  const source = `{ifcontains(file, file_copies_switch, "{label('status.copied', '  {get(file_copies_switch, file)}')}\\n")}`;
  return {
    ...base,
    changeset: `${heading}{summary}{lfiles}\\n`,
    changeset_verbose: `${heading}{description}{lfiles}\\n`,
    changeset_debug: base.changeset_debug.replace(/\{lfile_mods.*/, "{extras}{description}{lfiles}\\n"),
    lfiles: `${when("files", '{label("ui.note log.files", "files:")}\\n')}{lfile_mods}{lfile_adds}{lfile_dels}`,
    lfile_mods: `{file_mods % "${entry("modified", "M")}${source}"}`,
    lfile_adds: `{file_adds % "${entry("added", "A")}${source}"}`,
    lfile_dels: `{file_dels % "${entry("removed", "R")}"}`,
  };
}

function compactStyle(): Style {
  const entry = (names: string, user: string, message: string) =>
    `{lrev}${names}{parents}   {lnode}   {ldate}   {label("log.user", ${user})}\\n  {label("ui.note log.description", ${message})}\\n\\n`;
  return {
    changeset: entry("{tags}{bookmarks}", "author|user", "desc|firstline|strip"),
    changeset_quiet: "{lrev}:{lnode}\\n",
    changeset_verbose: entry("{tags}", "author", "desc"),
    lrev: '{label("log.changeset changeset.{phase}", rev)}',
    lnode: '{label("log.node", node|short)}',
    ldate: '{label("log.date", date|isodate)}',
    start_tags: "[",
    tag: '{label("log.tag", "{tag},")}',
    last_tag: "{tag}]",
    start_bookmarks: "[",
    bookmark: '{label("log.bookmark", "{bookmark},")}',
    last_bookmark: "{bookmark}]",
    start_parents: ":",
    parent: "{lrev},",
    last_parent: "{lrev}",
  };
}

function changelogStyle(): Style {
  const message = "{desc|fill68|tabindent|strip}";
  return {
    header: "{date|shortdate}  {author|person}  <{author|email}>\\n\\n",
    header_verbose: "",
    changeset: `\\t* {files|stringify|fill68|tabindent}${message}\\n\\t[{node|short}]{tags}{branches}\\n\\n`,
    changeset_quiet: "\\t* {desc|firstline|fill68|tabindent|strip}\\n\\n",
    changeset_verbose:
      "{date|isodate}  {author|person}  <{author|email}>  ({node|short}{tags}{branches})\\n\\n" +
      `\\t* {file_adds|stringify|fill68|tabindent}{file_dels|stringify|fill68|tabindent}{files|stringify|fill68|tabindent}${message}\\n\\n`,
    start_tags: " [",
    tag: "{tag}, ",
    last_tag: "{tag}]",
    start_branches: " <",
    branch: "{branch}, ",
    last_branch: "{branch}>",
    file: "{file}, ",
    last_file: "{file}:\\n\\t",
    file_add: "{file_add}, ",
    last_file_add: "{file_add}: new file.\\n* ",
    file_del: "{file_del}, ",
    last_file_del: "{file_del}: deleted file.\\n* ",
  };
}

function xmlStyle(): Style {
  const entry = (details: string) =>
    '<logentry revision="{rev}" node="{node}">\\n{branches}{bookmarks}{tags}{parents}' +
    '<author email="{author|email|xmlescape}">{author|person|xmlescape}</author>\\n' +
    `<date>{date|rfc3339date}</date>\\n<msg xml:space="preserve">{desc|xmlescape}</msg>\\n${details}</logentry>\\n`;
  const paths = "<paths>\\n{file_adds}{file_dels}{file_mods}</paths>\\n{file_copies}";
  const element = (name: string, keyword = name, attributes = "") =>
    `<${name}${attributes}>{${keyword}|xmlescape}</${name}>\\n`;
  return {
    docheader: '<?xml version="1.0"?>\\n<log>\\n',
    docfooter: "</log>\\n",
    changeset: entry(""),
    changeset_verbose: entry(paths),
    changeset_debug: entry(`${paths}{extras}`),
    branch: element("branch"),
    bookmark: element("bookmark"),
    tag: element("tag"),
    parent: '<parent revision="{rev}" node="{node}" />\\n',
    file_add: element("path", "file_add", ' action="A"'),
    file_mod: element("path", "file_mod", ' action="M"'),
    file_del: element("path", "file_del", ' action="R"'),
    start_file_copies: "<copies>\\n",
    file_copy: element("copy", "name", ' source="{source|xmlescape}"'),
    end_file_copies: "</copies>\\n",
    extra: element("extra", "value", ' key="{key|xmlescape}"'),
  };
}

const STYLES: Readonly<Record<string, () => Style>> = {
  bisect: bisectStyle,
  changelog: changelogStyle,
  compact: compactStyle,
  default: () => defaultStyle(),
  phases: phasesStyle,
  show: () => defaultStyle(),
  status: statusStyle,
  xml: xmlStyle,
};

/** A style by its name, or by that of the map file in which Mercurial keeps it. */
export function builtInStyle(name: string): Style | undefined {
  const bare = name.replace(/^map-cmdline\./, "");
  return Object.hasOwn(STYLES, bare) ? STYLES[bare]() : undefined;
}

export function availableStyles(): string {
  return `available styles: ${Object.keys(STYLES).join(", ")}`;
}
