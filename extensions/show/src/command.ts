import { defineCommand, HgError, type Invocation } from "amalgam-hg";
import { CHANGESET_LINE, hashLength } from "./lines.ts";
import { showStack } from "./stack.ts";

const BOOKMARK_LINE = `{if(active, '*', ' ')} {pad(bookmark, longestbookmarklen + 4)}{shortest(node, nodelen)}\n`;

function showBookmarks({ repo, ui }: Invocation, template: string | undefined): void {
  const marks = repo.bookmarks.names().flatMap((name) => {
    const changeset = repo.bookmarks.get(name);
    return changeset ? { bookmark: ui.toLocal(name), active: name === repo.bookmarks.active, changeset } : [];
  });
  if (marks.length === 0 && template !== "json") ui.warn("(no bookmarks set)\n");
  const nodelen = hashLength(
    repo,
    marks.map(({ changeset }) => changeset),
  );
  const longestbookmarklen = marks.reduce((most, { bookmark }) => Math.max(most, ui.width(bookmark)), 0);
  repo.printRows(
    marks.map(({ changeset, ...own }) => ({
      changeset,
      fields: { ...own, node: changeset.id, nodelen, longestbookmarklen },
    })),
    template ?? BOOKMARK_LINE,
  );
}

function showWork({ repo, config }: Invocation, template = CHANGESET_LINE): void {
  const work = repo.query`not public() and not obsolete()`;
  const shown = repo.query`${work} + parents(${work}) + (head() and not closed()) + p1()`;
  config.withOverrides({ "experimental.graphshorten": "yes", "experimental.log.topo": "yes" }, () =>
    repo.print(shown, { template, graph: true, keywords: { nodelen: `${hashLength(repo, shown)}` } }),
  );
}

const VIEWS = new Map([
  ["bookmarks", { shows: "each bookmark and where it is", show: showBookmarks }],
  ["stack", { shows: "the line of work that is checked out", show: showStack }],
  ["work", { shows: "all that is unpublished, and the open heads", show: showWork }],
]);

const LISTING = [...VIEWS].map(([name, { shows }]) => `${name} -- ${shows}\n`);

export default defineCommand({
  name: "show",
  summary: "show unfinished work, the current stack or the bookmarks",
  usage: "VIEW",
  description: `${LISTING.join("\n")}
The layout is for people, so a script that sets HGPLAIN has to give a template. There, {nodelen} is the number of digits
that tells all of the hashes apart.`,
  options: {
    template: {
      short: "T",
      type: "string",
      valueName: "TEMPLATE",
      help: "format each entry with a template",
    },
  },
  arguments: { max: 1 },
  run(call) {
    const {
      ui,
      options,
      args: [name],
    } = call;
    if (!options.template && (ui.env.HGPLAIN ?? ui.env.HGPLAINEXCEPT) !== undefined)
      throw new HgError("abort", "must specify a template in plain mode", {
        hint: "invoke with -T/--template to control output format",
      });
    if (!name) {
      ui.write(`available views:\n\n${LISTING.join("")}\n`);
      throw new HgError("abort", "no view requested", { hint: 'use "hg show VIEW" to choose a view' });
    }
    const view = VIEWS.get(name);
    if (!view)
      throw new HgError("abort", `unknown view: ${name}`, { hint: 'run "hg show" to see available views' });
    ui.page("show");
    view.show(call, options.template || undefined);
  },
});
