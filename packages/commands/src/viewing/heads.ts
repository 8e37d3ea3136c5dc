import { printChangesets } from "@amalgam/query/log/changeset-printer";
import { defineBuiltin } from "../definition/define.ts";
import { changesetTemplateOptions } from "./log-options.ts";

export default defineBuiltin({
  summary: "show the heads of branches",
  usage: "[-ct] [-r STARTREV] [REV]...",
  description: `A branch head is a changeset with no descendant on its own branch. Given revisions, this shows only the
heads of their branches, so 'hg heads .' shows those of the current one.

Exits with 1 if there are no such heads.`,
  options: {
    rev: {
      short: "r",
      type: "string",
      valueName: "STARTREV",
      help: "show only heads that descend from this",
    },
    topo: {
      short: "t",
      type: "boolean",
      help: "show the changesets without children, whatever their branch",
    },
    active: {
      short: "a",
      type: "boolean",
      advanced: true,
      help: "with REV, show only heads without children",
    },
    closed: { short: "c", type: "boolean", help: "show closed heads too" },
    ...changesetTemplateOptions,
  },
  run({ repo, ui, queries, options, args }) {
    if (options.rev) queries.revealHashes([options.rev]);
    const start = options.rev ? queries.single(options.rev) : undefined;
    const childless = () => (repo.visibility.tip() < 0 ? [repo.tip.rev] : repo.visibility.heads());
    const branches = new Set(
      args.length > 0 ? [...queries.revs(args)].map((rev) => repo.branches.branchOf(rev)) : [],
    );
    const active = options.active && args.length > 0 ? new Set(childless()) : undefined;
    const heads = (
      options.topo ? childless() : repo.branches.names().flatMap((name) => repo.branches.heads(name, options))
    )
      .filter((rev) => !start || start.isAncestorOf(repo.changeset(rev)))
      .filter((rev) => args.length === 0 || branches.has(repo.branches.branchOf(rev)))
      .filter((rev) => !active || active.has(rev));

    for (const rev of heads) branches.delete(repo.branches.branchOf(rev));
    if (branches.size > 0) {
      const names = ui.encoding.toLocal([...branches].join(", "));
      ui.warn(
        `no open branch heads found on branches ${names}${start ? ` (started at ${options.rev})` : ""}\n`,
      );
    }
    if (heads.length === 0) return 1;
    ui.page("heads");
    printChangesets(
      queries,
      heads.sort((left, right) => right - left),
      options,
    );
    return 0;
  },
});
