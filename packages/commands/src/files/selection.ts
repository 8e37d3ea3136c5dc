import type { Matcher } from "@amalgam/match/matcher";
import type { Tree } from "@amalgam/repo/history/tree";
import { matchPatterns, type PatternOptions } from "@amalgam/repo/working-copy/patterns";

interface FileCall {
  readonly args: readonly string[];
  readonly options: PatternOptions;
}

/** The files that a command's arguments, `--include` and `--exclude` choose. */
export function selectFiles(tree: Tree, { args, options }: FileCall): Matcher {
  return matchPatterns(tree, args, options);
}

/** The same files, with a list that collects the bad paths as they are reported. */
export function notingBadPaths(matcher: Matcher): [Matcher, string[]] {
  const badPaths: string[] = [];
  const noting = matcher.withBadPathHandler((path, reason) => {
    badPaths.push(path);
    matcher.reportBadPath(path, reason);
  });
  return [noting, badPaths];
}

/** Whether the user chose any files, in which case paths are by habit shown relative to their folder. */
export function choosesFiles({ args, options }: FileCall): boolean {
  return args.length > 0 || Boolean(options.include?.length || options.exclude?.length);
}

export const print0Options = {
  print0: { short: "0", type: "boolean", help: "end each name with a NUL instead of a line end, for xargs" },
} as const;
