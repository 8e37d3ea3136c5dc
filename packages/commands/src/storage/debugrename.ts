import { matchPatterns, relativePaths } from "@amalgam/repo/working-copy/patterns";
import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "show the copy source that each file's revision records",
  usage: "[-r REV] [FILE]...",
  options: { rev: { short: "r", type: "string", valueName: "REV", help: "the changeset to look in" } },
  run({ repo, queries, ui, args, options }) {
    const changeset = queries.single(options.rev);
    const { manifest } = changeset;
    const matcher = matchPatterns(changeset, args);
    const display = relativePaths(repo);
    for (const [path, { id }] of manifest.entries().filter(([candidate]) => matcher.matches(candidate))) {
      const filelog = repo.store.filelog(path);
      const source = filelog.copySource(filelog.rev(id));
      ui.write(`${display(path)} ${source ? `renamed from ${source.path}:${source.id}` : "not renamed"}\n`);
    }
    for (const path of matcher.files.filter(
      (name) => name && !manifest.has(name) && !manifest.hasDirectory(name),
    )) {
      ui.warn(`${display(path)}: no such file in rev ${changeset.shortId}\n`);
    }
  },
});
