// `-L FILE,FIRST:LAST`, of `hg log` and `hg annotate`.
import { HgError } from "@amalgam/base/errors";
import { matchExactly } from "@amalgam/match/matcher";
import { type LineRange, lineAncestors, lineRange } from "@amalgam/repo/file-history/lines";
import { fileRevisionIn } from "@amalgam/repo/file-history/revisions";
import type { History } from "@amalgam/repo/history/history";
import type { Tree } from "@amalgam/repo/history/tree";
import { pathsFor } from "../revisions/file-selection.ts";
import { listed, type RevisionSet } from "../sets/revision-set.ts";
import type { PatchOptions } from "./patches.ts";

export function parseLineRange(tree: Tree, spec: string): readonly [path: string, range: LineRange] {
  const comma = spec.lastIndexOf(",");
  if (comma < 0) throw new HgError("input", `malformatted line-range pattern ${spec}`);
  const pattern = spec.slice(0, comma);
  const lines = /^\s*([-+]?\d+)\s*:\s*([-+]?\d+)\s*$/.exec(spec.slice(comma + 1));
  if (!lines) throw new HgError("input", `invalid line range for ${pattern}`);
  const paths = pathsFor(tree, pattern);
  if (paths.length !== 1)
    throw new HgError("parse", `line range pattern '${pattern}' must match exactly one file`);
  return [paths[0], lineRange(Number(lines[1]), Number(lines[2]))];
}

/** The members of `revs` that changed the lines, newest first, and the parts of their diffs that did. */
export function followLineRanges(
  repo: History,
  specs: readonly string[],
  revs: RevisionSet,
): { readonly revs: RevisionSet } & PatchOptions {
  const { workingCopy } = repo;
  const touched = new Map<number, Map<string, LineRange[]>>();
  for (const [path, lines] of specs.map((spec) => parseLineRange(workingCopy, spec))) {
    if (!workingCopy.has(path))
      throw new HgError("state", `cannot follow file not in parent revision: "${path}"`);
    for (const { file, range } of lineAncestors(fileRevisionIn(workingCopy, path), lines)) {
      if (!revs.has(file.rev)) continue;
      const files = touched.get(file.rev) ?? new Map<string, LineRange[]>();
      touched.set(file.rev, files.set(file.path, [...(files.get(file.path) ?? []), range]));
    }
  }
  return {
    revs: listed(touched.keys()).sorted("descending"),
    matcherFor: (rev) => matchExactly(touched.get(rev)?.keys() ?? []),
    lineRangesFor: (rev) => touched.get(rev),
  };
}
