import { type CommandCall, HgError, type OptionValues, type Status } from "amalgam-hg";
import { Expander, hasKeywordPatterns } from "./expander.ts";
import { report } from "./refresh.ts";

export const patternOptions = {
  include: { short: "I", type: "list", valueName: "PATTERN", help: "act only on files that match" },
  exclude: { short: "X", type: "list", valueName: "PATTERN", help: "leave out files that match" },
} as const;

type SelectingCall = CommandCall<OptionValues<typeof patternOptions>>;

export function statusOfSelection({ repo, args, options }: SelectingCall, unknown = false): Status {
  if (!hasKeywordPatterns(repo)) {
    const problem =
      repo.config.items("keyword").length > 0
        ? "[keyword] patterns cannot match"
        : "no [keyword] patterns configured";
    throw new HgError("abort", problem);
  }
  const { include, exclude } = options;
  return repo.workingCopy.status({ patterns: args, include, exclude, unknown, clean: true });
}

/** Expands or shrinks the chosen files, none of which may have uncommitted changes. */
export function overwriteSelection(call: SelectingCall, direction: "expanding" | "shrinking"): void {
  const { repo, ui } = call;
  const { workingCopy } = repo;
  repo.withLock(() => {
    if (workingCopy.secondParent) throw new HgError("abort", "outstanding uncommitted merge");
    const { modified, added, removed, deleted, clean } = statusOfSelection(call);
    if ([modified, added, removed, deleted].some((paths) => paths.length > 0)) {
      throw new HgError("abort", "outstanding uncommitted changes");
    }
    const expander = new Expander(repo);
    const { parent } = workingCopy;
    for (const path of clean.filter((candidate) => expander.covers(candidate))) {
      workingCopy.reformat(path, (contents) => {
        if (expander.syntax.hasKeywords(contents)) report(ui, path, direction);
        const bare = expander.syntax.shrink(contents);
        return direction === "expanding" ? expander.expandAsIn(parent, path, bare) : bare;
      });
    }
  });
}
