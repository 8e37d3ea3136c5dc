import { ancestorsOf } from "@amalgam/match/paths";
import { findIgnoreRule } from "@amalgam/repo/working-copy/ignore";
import { matchPatterns, pathDisplay } from "@amalgam/repo/working-copy/patterns";
import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "show which rule ignores a file, or all the rules as one pattern",
  usage: "[FILE]...",
  run({ repo, ui, args }) {
    const { workingCopy } = repo;
    const rules = workingCopy.ignoreRules;
    if (args.length === 0) ui.write(`${rules.describe()}\n`);
    const display = pathDisplay(repo, true);
    for (const path of matchPatterns(workingCopy, args).files) {
      const ignored = [path, ...ancestorsOf(path)].find(
        (candidate) => candidate !== "" && rules.matches(candidate),
      );
      if (ignored === undefined) {
        ui.write(`${display(path)} is not ignored\n`);
        continue;
      }
      const cause = ignored === path ? "" : ` because of containing directory ${ignored}`;
      ui.write(`${display(path)} is ignored${cause}\n`);
      const rule = findIgnoreRule(repo, ignored);
      if (rule) ui.write(`(ignore rule in ${rule.file}, line ${rule.lineNumber}: '${rule.text}')\n`);
    }
  },
});
