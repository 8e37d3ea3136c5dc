import { sortedText } from "@amalgam/base/bytes";
import { pathCopies } from "@amalgam/repo/copies/path-copies";
import { matchPatterns } from "@amalgam/repo/working-copy/patterns";
import { defineBuiltin } from "../definition/define.ts";
import { patternOptions } from "../definition/option-groups.ts";

export default defineBuiltin({
  summary: "list the files of one revision that are copies of another's",
  usage: "REV1 REV2 [FILE]",
  options: patternOptions,
  arguments: { min: 2 },
  run({ queries, ui, options, args: [first, second, ...patterns] }) {
    const from = queries.singleTree(first);
    const copies = pathCopies(from, queries.singleTree(second), matchPatterns(from, patterns, options));
    for (const path of sortedText(copies.keys())) ui.write(`${copies.get(path)} -> ${path}\n`);
  },
});
