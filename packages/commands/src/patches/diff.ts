import { HgError } from "@amalgam/base/errors";
import { WORKING_REV } from "@amalgam/base/node-id";
import { isWithin } from "@amalgam/match/paths";
import type { Queries } from "@amalgam/query/queries";
import { diffOptionsFor } from "@amalgam/repo/diff/options";
import { printDiff, printDiffstat } from "@amalgam/repo/diff/print";
import { diffTrees } from "@amalgam/repo/diff/trees";
import { changedFiles } from "@amalgam/repo/history/status";
import type { Tree } from "@amalgam/repo/history/tree";
import { diffBase, movedOnto } from "@amalgam/repo/merge/automatic-merge";
import { pathDisplay, pathFromUser } from "@amalgam/repo/working-copy/patterns";
import { defineBuiltin } from "../definition/define.ts";
import { atMostOneOf, refuseTogether } from "../definition/option-checks.ts";
import { patternOptions, subrepositoryOptions } from "../definition/option-groups.ts";
import { partsOf, selectAcross } from "../nested/parts.ts";
import { diffDisplayOptions, diffFormatOptions } from "./diff-options.ts";

interface Sides {
  readonly rev: readonly string[];
  readonly from?: string;
  readonly to?: string;
  readonly change?: string;
}

function sidesOf(queries: Queries, options: Sides): [Tree, Tree] {
  atMostOneOf(options, "rev", "change");
  refuseTogether(options, "from", ["rev", "change"]);
  refuseTogether(options, "to", ["rev", "change"]);
  queries.revealHashes(
    [...options.rev, options.from, options.to, options.change].flatMap((spec) => spec ?? []),
  );
  if (options.change) {
    const changed = queries.singleTree(options.change);
    return [diffBase(queries.repo, changed), changed];
  }
  if (!options.from && !options.to) return queries.pair(options.rev);
  const side = (spec?: string) => (spec ? queries.singleTree(spec) : queries.repo.workingCopy);
  return [side(options.from), side(options.to)];
}

function withoutAncestors({ repo }: Queries, [from, to]: [Tree, Tree]): [Tree, Tree] {
  if (from.parents[0].rev === to.parents[0].rev) return [from, to];
  if (from.rev === WORKING_REV)
    throw new HgError("input", "--ignore-changes-from-ancestors needs a changeset as the old side");
  return [movedOnto(repo, repo.changeset(from.rev), to.parents[0]), to];
}

export default defineBuiltin({
  summary: "show how files differ between two revisions",
  usage: "[OPTION]... ([-c REV] | [--from REV1] [--to REV2]) [FILE]...",
  description: `Shows the changes in the working copy as a unified diff. --from and --to name other sides, and
whichever is left out is the working copy. --change shows what one changeset did to its first parent. For a
merge, the setting diff.merge compares with the automatic merge of its parents instead.

The plain format cannot express copies, modes, empty files or binary contents. --git can. The [diff] settings
give the defaults for most options.`,
  options: {
    rev: { short: "r", type: "list", valueName: "REV", advanced: true, help: "one or both sides" },
    from: { type: "string", valueName: "REV1", help: "the old side" },
    to: { type: "string", valueName: "REV2", help: "the new side" },
    change: {
      short: "c",
      type: "string",
      valueName: "REV",
      help: "show the changes that this changeset made",
    },
    ignoreChangesFromAncestors: {
      type: "boolean",
      advanced: true,
      help: "first move the old side onto the new side's parent, to compare two versions of a change",
    },
    ...diffFormatOptions,
    ...diffDisplayOptions,
    ...patternOptions,
    ...subrepositoryOptions,
  },
  inferRepository: true,
  run({ repo, queries, ui, session, options, args }) {
    const named = sidesOf(queries, options);
    const sides = options.ignoreChangesFromAncestors ? withoutAncestors(queries, named) : named;
    const matcher = selectAcross(sides[1], { session, args, options });
    const parts = partsOf(session, sides[1], matcher, {
      into: options.subrepos ? "all" : "named",
      base: sides[0],
    });
    const diffOptions = diffOptionsFor(repo, options);
    const root = options.root ? pathFromUser(repo, options.root) : "";
    ui.page("diff");
    for (const path of matcher.files.filter((named) => !isWithin(named, root))) {
      const show = pathDisplay(repo, true);
      ui.warn(`warning: ${show(path)} not inside relative root ${show(root)}\n`);
    }
    const show = options.stat ? pathDisplay(repo) : (path: string) => path;
    for (const part of parts) {
      const { prefix } = part;
      if (!isWithin(prefix, root) && !root.startsWith(prefix) && `${root}/` !== prefix) continue;
      if (part.foreign) {
        const paths = changedFiles(part.foreign.status(part.revision)).filter(
          (path) => part.matcher.matches(path) && isWithin(prefix + path, root),
        );
        if (paths.length > 0) ui.write(part.foreign.diff(part.revision, paths, options));
        continue;
      }
      const [before, after] = options.reverse ? [part.tree, part.base] : [part.base, part.tree];
      const showPath = (path: string) =>
        root ? (prefix + path).slice(root.length + 1) : show(prefix + path);
      const diffs = diffTrees(before, after, diffOptions, {
        matcher: part.matcher,
        root: root.slice(prefix.length),
        showPath,
      });
      if (options.stat) printDiffstat(ui, diffs);
      else printDiff(ui, diffs, diffOptions);
    }
  },
});
