import { byteLength } from "@amalgam/base/bytes";
import { trimEnd } from "@amalgam/base/strings";
import { indentMatcher } from "@amalgam/match/describe";
import { relativePaths } from "@amalgam/repo/working-copy/patterns";
import { defineBuiltin } from "../definition/define.ts";
import { patternOptions } from "../definition/option-groups.ts";
import { selectFiles } from "./selection.ts";

function aligned(column: readonly string[]): string[] {
  const width = column.reduce((widest, text) => Math.max(widest, byteLength(text)), 0);
  return column.map((text) => text + " ".repeat(width - byteLength(text)));
}

export default defineBuiltin({
  summary: "show which files of the working copy some patterns choose",
  description: "With --verbose, the matcher that was made from the patterns is shown too.",
  usage: "[OPTION]... [FILE]...",
  options: patternOptions,
  inferRepository: true,
  run(call) {
    const { repo, ui } = call;
    const matcher = selectFiles(repo.workingCopy, call);
    if (ui.verbose) ui.write(`* matcher:\n${indentMatcher(matcher.describe())}\n`);
    const paths = repo.workingCopy.walk(matcher);
    const relative = aligned(paths.map(relativePaths(repo)));
    for (const [index, padded] of aligned(paths).entries()) {
      const line = `f  ${padded}  ${relative[index]}  ${matcher.names(paths[index]) ? "exact" : ""}`;
      ui.write(`${trimEnd(line)}\n`);
    }
  },
});
