import { defineCommand, type Invocation, optionWords, platform, toText } from "amalgam-hg";
import { type Count, changedLines } from "./counting.ts";
import { printHistogram } from "./histogram.ts";

/** These mean what they do to `hg log`. */
const SELECTION = {
  rev: { short: "r", type: "list", valueName: "REV", help: "count only these changesets" },
  date: { short: "d", type: "string", valueName: "DATE", help: "count only changesets of these dates" },
  include: { short: "I", type: "list", valueName: "PATTERN", help: "count only files that match" },
  exclude: { short: "X", type: "list", valueName: "PATTERN", help: "leave out files that match" },
} as const;

/** Lines of `ALIAS = NAME`, split at the last `=`, or without one at the last space. */
function readAliases({ repo, ui }: Invocation, named: string | undefined): Map<string, string> {
  const usual = platform.paths.join(repo.root, ".hgchurn");
  const file = named || (platform.files.exists(usual) ? usual : undefined);
  const aliases = new Map<string, string>();
  for (const line of file
    ? ui
        .readTextFile(file)
        .split("\n")
        .map((each) => each.trim())
    : []) {
    const [, alias, name] = /^(.*)=(.*)$/.exec(line) ?? /^(.*)\s(\S+)$/.exec(line) ?? [];
    if (alias !== undefined) aliases.set(alias.trim(), name.trim());
    else if (line !== "") ui.warn(`skipping malformed alias: ${line}\n`);
  }
  return aliases;
}

export default defineCommand({
  name: "churn",
  summary: "draw a histogram of who changed how much",
  usage: "[-d DATE] [-r REV] [--aliases FILE] [FILE]",
  description: `Counts changed lines, or changesets, for each author's address or for whatever --template or --dateformat
gives. Merges add no lines.

'hg churn -c -s -f %Y-%m' shows the number of changesets in each month.

A file of 'ALIAS = NAME' lines counts one name as another. It is .hgchurn in the root, unless --aliases names one.`,
  options: {
    ...SELECTION,
    oldtemplate: {
      short: "t",
      type: "string",
      valueName: "TEMPLATE",
      advanced: true,
      help: "the same as -T",
    },
    template: {
      short: "T",
      type: "string",
      valueName: "TEMPLATE",
      default: "{author|email}",
      help: "what to group by",
    },
    dateformat: {
      short: "f",
      type: "string",
      valueName: "FORMAT",
      help: "group by the date, in this format",
    },
    changesets: { short: "c", type: "boolean", help: "count changesets instead of lines" },
    sort: { short: "s", type: "boolean", help: "order by name instead of by count" },
    diffstat: { type: "boolean", help: "count added and removed lines apart" },
    aliases: { type: "string", valueName: "FILE", help: "read aliases from this file" },
  },
  async run(call) {
    const { repo, ui, options, args, runCommand } = call;
    const { dateformat, include, exclude } = options;
    const aliases = readAliases(call, options.aliases);
    const log = ["log", "--template={rev} ", ...optionWords(SELECTION, options), "--", ...args];
    const revs = toText(await ui.capture(() => runCommand(log))).match(/-?\d+/g) ?? [];
    const isCounted = repo.matcher({ patterns: args, include, exclude }, { typed: true });
    const template = dateformat ? "{date(date, dateformat)}" : options.oldtemplate || options.template;
    const counts = new Map<string, Count>();
    const progress = ui.progress("analyzing", { unit: "revisions", total: revs.length });
    for (const changeset of revs
      .map(Number)
      .sort((left, right) => left - right)
      .map((rev) => repo.changeset(rev))) {
      progress.increment();
      const [parent = repo.nullChangeset, secondParent] = changeset.parents;
      if (secondParent && !options.changesets) {
        ui.note(`revision ${changeset.rev} is a merge, ignoring...\n`);
        continue;
      }
      const name = repo.render(template, changeset, dateformat ? { dateformat } : {}).trim();
      const key = aliases.get(name) ?? name;
      const own = options.changesets ? { added: 1, removed: 0 } : changedLines(changeset, parent, isCounted);
      const { added = 0, removed = 0 } = counts.get(key) ?? {};
      counts.set(key, { added: added + own.added, removed: removed + own.removed });
    }
    progress.done();
    ui.page("churn");
    printHistogram(ui, counts, options);
  },
});
