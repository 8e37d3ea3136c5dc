import { HgError } from "@amalgam/base/errors";
import { parseNumber } from "@amalgam/config/values";
import { pathDisplay } from "@amalgam/repo/working-copy/patterns";
import { defineBuiltin } from "../definition/define.ts";
import { dryRunOptions, patternOptions, subrepositoryOptions } from "../definition/option-groups.ts";
import { selectAcross } from "../nested/parts.ts";
import { addAndRemoveAcross } from "../nested/tracking.ts";
import { choosesFiles } from "./selection.ts";

function parseSimilarity(text: string): number {
  const percent = parseNumber(text);
  if (percent === undefined) throw new HgError("input", "similarity must be a number");
  if (percent < 0 || percent > 100) throw new HgError("input", "similarity must be between 0 and 100");
  return percent / 100;
}

export default defineBuiltin({
  summary: "track unknown files, and stop tracking missing ones",
  description: `A new file that is identical to a missing one is recorded as its rename. With --similarity, files
that merely resemble each other are paired too, which compares every new file with every missing one.
'hg status --copies' shows the result.

Exits with 1 if a named file could not be used.`,
  usage: "[OPTION]... [FILE]...",
  options: {
    similarity: {
      short: "s",
      type: "string",
      valueName: "SIMILARITY",
      help: "how alike files must be to count as a rename, from 0 (never) to 100",
    },
    ...subrepositoryOptions,
    ...patternOptions,
    ...dryRunOptions,
  },
  inferRepository: true,
  run(call) {
    const { repo, options } = call;
    const similarity = parseSimilarity(options.similarity || "100");
    const display = pathDisplay(repo, choosesFiles(call));
    return repo.withWorkingCopyLock(() => {
      const matcher = selectAcross(repo.workingCopy, call);
      return addAndRemoveAcross(call.session, matcher, { ...options, similarity, display }) ? 0 : 1;
    });
  },
});
