import { sortedText } from "@amalgam/base/bytes";
import { defineBuiltin } from "../definition/define.ts";
import { revisionNames } from "./values.ts";

export default defineBuiltin({
  summary: "list the bookmarks, tags and open branches that start with the given text",
  usage: "NAME...",
  run({ repo, ui, args }) {
    const names = revisionNames(repo)
      .map((name) => ui.encoding.toLocal(name))
      .filter((name) => args.length === 0 || args.some((start) => name.startsWith(start)));
    ui.write(`${sortedText(new Set(names)).join("\n")}\n`);
  },
});
