import { storedText } from "@amalgam/query/data/fields";
import { createFormatter } from "@amalgam/query/formatter";
import { defineBuiltin } from "../definition/define.ts";
import { templateOptions } from "../definition/option-groups.ts";
import { paddingAfter, shownId } from "./listing.ts";

export default defineBuiltin({
  summary: "list the named branches",
  usage: "[-c]",
  description: `Shows each branch with its newest head. A branch is inactive when all of its heads have been merged
or continued on other branches, and closed when all of them were committed with --close-branch.

A template can use {branch}, {active}, {closed} and {current} beside the keywords of that head.`,
  options: {
    active: { short: "a", type: "boolean", advanced: true, help: "show only the active branches" },
    closed: { short: "c", type: "boolean", help: "show closed branches too" },
    rev: { short: "r", type: "list", valueName: "REV", help: "show only the branches of these changesets" },
    ...templateOptions,
  },
  arguments: { max: 0 },
  run(call) {
    const { repo, ui, queries, options } = call;
    const selected =
      options.rev.length > 0 &&
      new Set([...queries.revs(options.rev)].map((rev) => repo.branches.branchOf(rev)));
    const childless = new Set(repo.visibility.heads());
    const branches = repo.branches
      .names()
      .filter((name) => !selected || selected.has(name))
      .map((name) => {
        const open = repo.branches.heads(name);
        return {
          name,
          rev: repo.branches.tip(name) ?? 0,
          closed: open.length === 0,
          active: open.some((rev) => childless.has(rev)),
        };
      })
      .filter(({ active, closed }) => active || (!options.active && (options.closed || !closed)))
      .sort((left, right) => Number(right.active) - Number(left.active) || right.rev - left.rev);

    ui.page("branches");
    const formatter = createFormatter(call, "branches", options.template);
    for (const { name, rev, active, closed } of branches) {
      const { id, phaseName } = repo.changeset(rev);
      const current = name === repo.workingCopy.branch;
      const state = active ? "active" : closed ? "closed" : "inactive";
      const local = ui.encoding.toLocal(name);
      const position = `${paddingAfter(ui, local, 31 - `${rev}`.length)} ${rev}:${shownId(ui, id)}`;
      const details =
        ui.label(position, `log.changeset changeset.${phaseName}`) + (active ? "" : ` (${state})`);
      formatter.item(
        { branch: storedText(name, ui.encoding), rev, node: id, active, closed, current },
        {
          plain: `${ui.label(local, `branches.${current ? "current" : state}`)}${ui.quiet ? "" : details}\n`,
          rev,
        },
      );
    }
    formatter.end();
  },
});
