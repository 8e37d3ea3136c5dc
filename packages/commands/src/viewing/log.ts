import { HgError } from "@amalgam/base/errors";
import { inGraphOrder, printChangesets } from "@amalgam/query/log/changeset-printer";
import { followLineRanges } from "@amalgam/query/log/line-ranges";
import { selectHistory } from "@amalgam/query/log/selection";
import { defineBuiltin } from "../definition/define.ts";
import { patternOptions } from "../definition/option-groups.ts";
import { logOptions, parseLimit } from "./log-options.ts";

export default defineBuiltin({
  summary: "show the history of the repository or of files",
  usage: "[OPTION]... [FILE]",
  description: `Lists changesets from the newest to the oldest, or those that -r selects in its order. Each
filter narrows the list; a filter that is repeated accepts any of its values.

With files, only the changesets that stored a new version of them are shown. Add --removed to see removals
and repeated changes too, and -f to go on through copies and renames. Without files, -f shows the ancestors
of the working copy's parent, or of the revisions given with -r.

In a graph, @ is a parent of the working copy, % a side of an unresolved merge, _ closes a branch, x is
obsolete and * is unstable. A line of : passes changesets that are not shown, and ~ ends at one.

The diff of a merge is against its first parent, and its list of files has only those that differ from both.

See 'hg help revisions' for -r, 'hg help dates' for -d and 'hg help templates' for -T. The setting
command-templates.log replaces the usual layout.`,
  options: {
    follow: { short: "f", type: "boolean", help: "follow ancestors, and files through copies and renames" },
    followFirst: { type: "boolean", help: "like --follow, along first parents only", advanced: true },
    date: { short: "d", type: "string", valueName: "DATE", help: "show changesets dated within this range" },
    copies: { short: "C", type: "boolean", help: "show the sources of copied files" },
    keyword: {
      short: "k",
      type: "list",
      valueName: "TEXT",
      help: "show changesets that mention this, in any case",
    },
    rev: { short: "r", type: "list", valueName: "REV", help: "the revisions to show, or to follow from" },
    lineRange: {
      short: "L",
      type: "list",
      valueName: "FILE,FIRST:LAST",
      help: "with --follow, show the changes to these lines",
      advanced: true,
    },
    removed: { type: "boolean", help: "also show changesets that removed the files" },
    onlyMerges: { short: "m", type: "boolean", help: "show only merges", advanced: true },
    user: { short: "u", type: "list", valueName: "USER", help: "show changesets by this user" },
    onlyBranch: { type: "list", valueName: "BRANCH", help: "the same as --branch", advanced: true },
    branch: { short: "b", type: "list", valueName: "BRANCH", help: "show changesets on this branch" },
    bookmark: {
      short: "B",
      type: "list",
      valueName: "BOOKMARK",
      help: "show what leads only to this bookmark",
    },
    prune: { short: "P", type: "list", valueName: "REV", help: "leave out this revision and its ancestors" },
    ...logOptions,
    ...patternOptions,
  },
  inferRepository: true,
  run({ repo, queries, ui, options, args }) {
    const followsLines = options.lineRange.length > 0;
    if (followsLines && !options.follow) throw new HgError("input", "--line-range requires --follow");
    if (followsLines && args.length > 0) {
      throw new HgError("input", "FILE arguments are not compatible with --line-range option");
    }
    const limit = parseLimit(options.limit);
    queries.revealHashes(options.rev);
    const history = selectHistory(queries, args, {
      ...options,
      branch: [...options.branch, ...options.onlyBranch],
    });
    const { revs, ...files } = followsLines
      ? followLineRanges(repo, options.lineRange, history.revs)
      : history;
    const ordered = options.graph ? inGraphOrder(queries, revs) : revs;
    ui.page("log");
    printChangesets(queries, limit ? ordered.slice(0, limit) : ordered, { ...options, ...files });
  },
});
