import { WORKING_REV } from "@amalgam/base/node-id";
import { Changeset } from "@amalgam/repo/history/changeset";
import { defineBuiltin } from "../definition/define.ts";

/** `debugp1copies` or `debugp2copies`. A source that both parents have counts for the first. */
export function parentCopiesCommand(parent: "first" | "second") {
  return defineBuiltin({
    summary: `list the files that were copied from the ${parent} parent`,
    usage: "[-r REV]",
    options: { rev: { short: "r", type: "string", valueName: "REV", help: "instead of the working copy" } },
    arguments: { max: 0 },
    run({ repo, queries, ui, options }) {
      const tree = options.rev ? queries.singleTree(options.rev) : repo.tree(WORKING_REV);
      const paths = tree instanceof Changeset ? tree.files : repo.workingCopy.dirstate.copies.keys();
      for (const path of paths) {
        const source = tree.copySource(path);
        if (source === undefined) continue;
        const origin = tree.parents.findIndex((changeset) => changeset.has(source));
        if (origin === (parent === "first" ? 0 : 1)) ui.write(`${source} -> ${path}\n`);
      }
    },
  });
}
