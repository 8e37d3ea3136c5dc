import { sortedText } from "@amalgam/base/bytes";
import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "list the bookmarks, tags and open branches that start with the given text",
  usage: "NAME...",
  run({ repo, ui, args }) {
    const openBranches = repo.branches.names().filter((name) => repo.branches.heads(name).length > 0);
    const added = repo.hooks.addedNamespaces().flatMap((namespace) => namespace.list());
    const names = [...repo.bookmarks.names(), ...repo.tags.names(), ...openBranches, ...added]
      .map((name) => ui.encoding.toLocal(name))
      .filter((name) => args.length === 0 || args.some((start) => name.startsWith(start)));
    ui.write(`${sortedText(new Set(names)).join("\n")}\n`);
  },
});
