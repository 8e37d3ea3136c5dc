import { isBinary } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { requireTextForTemplates } from "@amalgam/base/size-limits";
import { createFormatter } from "@amalgam/query/formatter";
import { parseLineRange } from "@amalgam/query/log/line-ranges";
import { whitespaceOptions } from "@amalgam/repo/diff/options";
import { annotate } from "@amalgam/repo/file-history/annotate";
import { fileRevisionIn } from "@amalgam/repo/file-history/revisions";
import { walkTree } from "@amalgam/repo/history/status";
import { matchPatterns, pathDisplay } from "@amalgam/repo/working-copy/patterns";
import { defineBuiltin } from "../definition/define.ts";
import { patternOptions, templateOptions } from "../definition/option-groups.ts";
import { annotatedRows, annotatedText, COLUMNS, withinRanges } from "./annotate-columns.ts";
import { whitespaceFlags } from "./diff-options.ts";

export default defineBuiltin({
  summary: "show which changeset last changed each line of a file",
  usage: "[-r REV] [-f] [-a] [-u] [-d] [-n] [-c] [-l] FILE...",
  description: `Shows each line with the number of the changeset that brought it in, following copies and renames.
--user, --date, --file and --changeset show those instead of the number, unless --number is given too. The
[annotate] settings give the defaults for the white space options.

With --template, {path} is the file and {lines} lists its lines. Each has {line}, its text, and {lineno} and
{path}, its place in the changeset that made it, besides that changeset's keywords.`,
  options: {
    rev: { short: "r", type: "string", valueName: "REV", help: "the revision to start from" },
    follow: { type: "boolean", advanced: true, help: "the same as --file" },
    noFollow: { type: "boolean", help: "stop at copies and renames" },
    text: { short: "a", type: "boolean", help: "annotate binary files too" },
    user: { short: "u", type: "boolean", help: "show the author (in full with --verbose)" },
    file: { short: "f", type: "boolean", help: "show the file's name at the time" },
    date: { short: "d", type: "boolean", help: "show the date (only the day with --quiet)" },
    number: { short: "n", type: "boolean", help: "show the revision number" },
    changeset: { short: "c", type: "boolean", help: "show the hash" },
    lineNumber: { short: "l", type: "boolean", help: "show the number that the line first had" },
    skip: { type: "list", valueName: "REV", advanced: true, help: "look past these changesets" },
    lineRange: {
      short: "L",
      type: "list",
      valueName: "FILE,RANGE",
      help: "show only the lines FIRST:LAST of a file",
    },
    ...whitespaceFlags,
    ...patternOptions,
    ...templateOptions,
  },
  inferRepository: true,
  run(call) {
    const { repo, queries, ui, config, options, args } = call;
    if (options.lineRange.length > 0) {
      if (args.length > 0) throw new HgError("input", "cannot combine filename or pattern and --line-range");
      if (options.noFollow) throw new HgError("input", "--line-range is incompatible with --no-follow");
    } else if (args.length === 0) throw new HgError("input", "at least one filename or pattern is required");
    const path = options.file || options.follow;
    const rev = options.number || !(options.user || options.changeset || options.date || path);
    if (options.lineNumber && !rev && !options.changeset) {
      throw new HgError("input", "at least one of -n/-c is required for -l");
    }
    if (options.rev) queries.revealHashes([options.rev]);
    const tree = queries.singleTree(options.rev);
    const formatter = createFormatter(call, "annotate", options.template);
    const asked = {
      user: options.user,
      rev,
      node: options.changeset,
      date: options.date,
      path,
      lineno: options.lineNumber,
    };
    const columns = COLUMNS.filter((column) => asked[column] || formatter.wants(column));
    const onBadPath = (name: string, reason: string) => {
      throw new HgError("input", `${name}: ${reason}`);
    };
    const annotateOptions = {
      ...whitespaceOptions(config, options, "annotate"),
      follow: !options.noFollow,
      skip: options.skip.length > 0 ? queries.revs(options.skip) : undefined,
    };
    const ranges = options.lineRange.map((spec) => parseLineRange(tree, spec));
    const patterns = [...args, ...ranges.map(([file]) => `path:${file}`)];
    ui.page("annotate");
    for (const file of walkTree(tree, matchPatterns(tree, patterns, { ...options, onBadPath }))) {
      if (!options.text && isBinary(tree.read(file))) {
        formatter.item(
          { path: file },
          { plain: `${pathDisplay(repo, true)(file)}: binary file\n`, rev: tree.rev },
        );
        continue;
      }
      if (!formatter.isPlain) requireTextForTemplates(file, tree.read(file));
      const whole = annotate(fileRevisionIn(tree, file), annotateOptions);
      const wanted = ranges.flatMap(([named, range]) => (named === file ? range : []));
      const annotation = ranges.length > 0 ? withinRanges(whole, wanted) : whole;
      if (formatter.isPlain) for (const piece of annotatedText(annotation, columns, tree)) ui.write(piece);
      else formatter.item({ path: file, lines: annotatedRows(annotation, columns) }, { rev: tree.rev });
    }
    formatter.end();
  },
});
