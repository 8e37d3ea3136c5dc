import {
  type Changeset,
  type CommitDate,
  defineCommand,
  HgError,
  type Repository,
  type Ui,
} from "amalgam-hg";
import type { Entry } from "./format.ts";
import { readEntries } from "./storage.ts";

function formatTime({ time, offset }: CommitDate): string {
  const local = new Date((time - offset) * 1000).toISOString();
  const zone = new Date(Math.abs(offset) * 1000).toISOString().slice(11, 16).replace(":", "");
  return `${local.slice(0, 10)} ${local.slice(11, 16)} ${offset > 0 ? "-" : "+"}${zone}`;
}

function describe(ui: Ui, entry: Entry, showsName: boolean): string {
  const ids = (list: readonly string[]) => list.map((id) => (ui.debugging ? id : id.slice(0, 12))).join();
  return [
    ui.verbose ? `${ids(entry.from)} -> ${ids(entry.to)} ${entry.user.padEnd(8)}` : ids(entry.to),
    showsName ? `  ${ui.toLocal(entry.name).padEnd(8)}` : "",
    ui.verbose ? ` ${formatTime(entry.date)}` : "",
    `  ${entry.command}\n`,
  ].join("");
}

/** Those that have not been stripped since. */
function changesetsOf(repo: Repository, entry: Entry): Changeset[] {
  return entry.to.flatMap((id) => repo.find(id) ?? []);
}

function fieldsOf(ui: Ui, { from, to, user, name, date, command }: Entry) {
  return {
    oldnodes: { itemName: "node", items: from, separator: "," },
    newnodes: { itemName: "node", items: to, separator: "," },
    user,
    name: ui.toLocal(name),
    date: { time: Math.trunc(date.time), offset: date.offset },
    command,
  };
}

export default defineCommand({
  name: "journal",
  summary: "show where the working copy or a bookmark has been",
  usage: "[OPTION]... [BOOKMARKNAME]",
  description: `Lists the changesets that the working copy was on, newest first, each with the command that moved it there.
Given a name, lists those of that bookmark instead. A name that starts with 're:' is a regular expression.

--verbose adds the earlier changeset, the user and the time. A template can use {name}, {command}, {user},
{date}, {oldnodes} and {newnodes}.`,
  options: {
    all: { type: "boolean", help: "show the working copy and every bookmark" },
    commits: { short: "c", type: "boolean", help: "show each changeset as 'hg log' does" },
    patch: { short: "p", type: "boolean", help: "with --commits, show the changes" },
    git: { short: "g", type: "boolean", help: "use git's extended diff format" },
    limit: { short: "l", type: "integer", valueName: "NUM", help: "show at most this many entries" },
    stat: { type: "boolean", help: "with --commits, show a summary of the changes" },
    style: {
      type: "string",
      valueName: "STYLE",
      advanced: true,
      help: "format changesets with a template map file",
    },
    template: {
      short: "T",
      type: "string",
      valueName: "TEMPLATE",
      help: "format the output with a template",
    },
  },
  arguments: { max: 1 },
  run({ repo, ui, options, args }) {
    if (options.all && args.length > 0)
      throw new HgError("abort", "You can't combine --all and filtering on a name");
    if (options.limit !== undefined && options.limit <= 0)
      throw new HgError("input", "limit must be positive");
    const [name = "."] = args;
    const matches = options.all ? () => true : repo.namePattern(name);
    const entries = readEntries(repo)
      .filter((entry) => matches(entry.name))
      .reverse()
      .slice(0, options.limit);

    ui.page("journal");
    const isData = options.template === "json" || options.template === "cbor";
    if (!isData)
      ui.status(`previous locations of ${options.all ? "the working copy and bookmarks" : `'${name}'`}:\n`);
    if (options.template) {
      const rows = entries.map((entry) => ({
        fields: {
          ...fieldsOf(ui, entry),
          changesets: options.commits ? { changesets: changesetsOf(repo, entry) } : undefined,
        },
      }));
      repo.printRows(rows, options.template);
    } else {
      for (const entry of entries) {
        ui.write(describe(ui, entry, options.all || name.startsWith("re:")));
        if (options.commits) repo.print(changesetsOf(repo, entry), options);
      }
    }
    if (entries.length === 0 && !options.template) ui.status("no recorded locations\n");
  },
});
