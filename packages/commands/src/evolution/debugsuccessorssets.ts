import { shortId } from "@amalgam/base/node-id";
import { SuccessorsSets } from "@amalgam/repo/evolution/successors-sets";
import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "show what changesets have been rewritten into",
  usage: "[REV]",
  description: `Each indented line is one set of changesets that together replace the one above. A changeset that is not
obsolete is its own successor, a pruned one has no line, and several lines mean divergence.`,
  options: { closest: { type: "boolean", help: "stop at the first successors that are visible" } },
  run({ repo, ui, queries, options, args }) {
    const successors = new SuccessorsSets(repo, options);
    for (const rev of args.length > 0 ? queries.revs(args) : []) {
      const { id } = repo.changeset(rev);
      ui.write(`${shortId(id)}\n`);
      for (const { ids } of successors.of(id)) ui.write(`    ${ids.map(shortId).join(" ")}\n`);
    }
  },
});
