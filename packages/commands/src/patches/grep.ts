import { isBinary } from "@amalgam/base/bytes";
import { WORKING_REV } from "@amalgam/base/node-id";
import { PythonRegex, RegexSyntaxError } from "@amalgam/base/python-regex";
import { requireFewLines } from "@amalgam/base/size-limits";
import { RowsField, storedText } from "@amalgam/query/data/fields";
import { createFormatter, type Formatter } from "@amalgam/query/formatter";
import { type HistorySelection, selectHistory } from "@amalgam/query/log/selection";
import { dateOf } from "@amalgam/repo/diff/trees";
import { changedMatches, LineSearch, type MatchingLine } from "@amalgam/repo/file-history/grep";
import { Changeset } from "@amalgam/repo/history/changeset";
import { changedFiles, matchingPaths, withinNarrowing } from "@amalgam/repo/history/status";
import type { Tree } from "@amalgam/repo/history/tree";
import { matchPatterns, pathDisplay } from "@amalgam/repo/working-copy/patterns";
import { CensoredError } from "@amalgam/store/revlog/flags";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { refuseTogether } from "../definition/option-checks.ts";
import { patternOptions, templateOptions } from "../definition/option-groups.ts";
import { shownDate, shownUser, userOf } from "./authorship-columns.ts";

const grepOptions = {
  print0: { short: "0", type: "boolean", help: "end each field with a NUL" },
  all: { type: "boolean", advanced: true, help: "the same as --diff" },
  diff: { type: "boolean", help: "search the history for matching lines that came or went" },
  text: { short: "a", type: "boolean", help: "show the lines of binary files too" },
  follow: {
    short: "f",
    type: "boolean",
    help: "search only ancestors, and follow files through copies and renames",
  },
  ignoreCase: { short: "i", type: "boolean", help: "match letters in either case" },
  filesWithMatches: { short: "l", type: "boolean", help: "show only which files match" },
  lineNumber: { short: "n", type: "boolean", help: "show line numbers" },
  rev: { short: "r", type: "list", valueName: "REV", help: "search these revisions" },
  allFiles: {
    type: "boolean",
    advanced: true,
    help: "search unchanged files too (the default without --diff)",
  },
  user: { short: "u", type: "boolean", help: "show the author (in full with --verbose)" },
  date: { short: "d", type: "boolean", help: "show the date (only the day with --quiet)" },
  ...templateOptions,
  ...patternOptions,
} as const;

type Call = BuiltinCall<typeof grepOptions>;

interface Hit {
  readonly line: MatchingLine;
  readonly change?: "+" | "-";
}

class Grep {
  private readonly formatter: Formatter;
  private readonly showPath: (path: string) => string;
  private readonly searchesChanges: boolean;
  private readonly searchesAllFiles: boolean;
  private readonly showsRevs: boolean;
  /** When only changed files are searched, each is shown for the first changeset in which it matches. */
  private readonly reported = new Set<string>();

  constructor(
    private readonly call: Call,
    private readonly search: LineSearch,
  ) {
    const { options } = call;
    this.searchesChanges = Boolean(options.diff || options.all);
    this.searchesAllFiles = options.allFiles ?? !this.searchesChanges;
    this.showsRevs = !this.searchesAllFiles || options.rev.length > 0 || Boolean(options.follow);
    this.formatter = createFormatter(call, "grep", options.template);
    this.showPath = pathDisplay(call.repo);
  }

  /** Gives whether anything matched. */
  run(): boolean {
    const { revs, matcherFor } = this.select();
    this.call.ui.page("grep");
    let found = false;
    for (const rev of revs) {
      const tree = this.call.repo.tree(rev);
      const matcher = withinNarrowing(tree.repo, matcherFor(rev));
      const changed = () =>
        tree instanceof Changeset
          ? tree.files.filter((path) => tree.has(path))
          : changedFiles(tree.repo.workingCopy.status());
      const paths = this.searchesAllFiles
        ? matchingPaths(tree.manifest, matcher)
        : changed().filter(matcher.matches);
      for (const path of paths) found = this.searchFile(tree, path) || found;
    }
    this.formatter.end();
    return found;
  }

  private select(): HistorySelection {
    const { repo, queries, options, args } = this.call;
    const { follow, include, exclude } = options;
    const rev = this.showsRevs ? options.rev : ["wdir()"];
    if (!this.searchesAllFiles)
      return selectHistory(queries, args.slice(1), { rev, follow, include, exclude });
    const matcher = matchPatterns(repo.workingCopy, args.slice(1), { include, exclude });
    return { revs: selectHistory(queries, [], { rev, follow }).revs, matcherFor: () => matcher };
  }

  private searchFile(tree: Tree, path: string): boolean {
    const formerPath = (this.call.options.follow && tree.copySource(path)) || path;
    if (this.reported.has(path)) {
      this.reported.add(formerPath);
      return false;
    }
    const contents = contentsOf(tree, path);
    const former = this.searchesChanges ? contentsOf(tree.parents[0], formerPath) : undefined;
    let hidesText: boolean | undefined;
    for (const hit of this.hitsIn(path, contents, former)) {
      hidesText ??= !this.call.options.text && isBinary(tree.has(path) ? contents : (former ?? contents));
      if (this.formatter.isPlain) this.showPlainly(tree, path, hit, hidesText);
      else this.showFields(tree, path, hit, hidesText);
      if (this.call.options.filesWithMatches) break;
    }
    if (hidesText === undefined) return false;
    if (!this.searchesChanges && !this.searchesAllFiles) this.reported.add(path).add(formerPath);
    return true;
  }

  private *hitsIn(path: string, contents: Buffer, former: Buffer | undefined): Iterable<Hit> {
    if (!former) {
      for (const line of this.search.linesIn(contents)) yield { line };
      return;
    }
    for (const version of [former, contents]) requireFewLines(path, version, "trace");
    yield* changedMatches([...this.search.linesIn(former)], [...this.search.linesIn(contents)]);
  }

  private showPlainly(tree: Tree, path: string, { line, change }: Hit, hidesText: boolean): void {
    const { ui, options } = this.call;
    const columns = [ui.label(this.showPath(path), "grep.filename")];
    if (this.showsRevs) columns.push(ui.label(String(tree.rev), "grep.rev"));
    if (options.lineNumber) columns.push(ui.label(String(line.number), "grep.linenumber"));
    if (change) columns.push(ui.label(change, `grep.${change === "+" ? "inserted" : "deleted"} grep.change`));
    if (options.user) columns.push(ui.label(shownUser(tree), "grep.user"));
    if (options.date) columns.push(ui.label(shownDate(tree), "grep.date"));
    if (!options.filesWithMatches) {
      const pieces = this.search
        .piecesOf(line)
        .map(({ text, matched }) => (matched ? ui.label(text, "grep.match") : text));
      columns.push(hidesText ? " Binary file matches" : pieces.join(""));
    }
    ui.write(
      columns.join(ui.label(options.print0 ? "\0" : ":", "grep.sep")) + (options.print0 ? "\0" : "\n"),
    );
  }

  private showFields(tree: Tree, path: string, { line, change }: Hit, hidesText: boolean): void {
    const { ui, options } = this.call;
    const rows = this.search.piecesOf(line).map((piece) => ({ fields: { ...piece } }));
    const fields = {
      node: tree.id,
      path,
      rev: tree.rev,
      lineno: line.number,
      change,
      user: storedText(userOf(tree), ui.encoding),
      date: dateOf(tree),
      texts: options.filesWithMatches || hidesText ? undefined : new RowsField(rows, "{text}"),
    };
    this.formatter.item(fields, { rev: tree.rev });
  }
}

/** A file that is not there has no lines. */
function contentsOf(tree: Tree, path: string): Buffer {
  const exists =
    tree.has(path) && (tree.rev !== WORKING_REV || tree.repo.workingCopy.files.isFileOrLink(path));
  try {
    return exists ? tree.read(path) : Buffer.alloc(0);
  } catch (error) {
    if (!(error instanceof CensoredError)) throw error;
    tree.repo.ui.warn(`cannot search in censored file: ${path}:${tree.rev}\n`);
    return Buffer.alloc(0);
  }
}

export default defineBuiltin({
  summary: "search files for a regular expression",
  usage: "[--diff] [OPTION]... PATTERN [FILE]...",
  description: `Shows the lines of the working copy's tracked files that match PATTERN, a regular expression in
Python's dialect. With --rev, searches the files of those revisions instead.

With --diff, searches the history for changesets that added a matching line (marked +) or removed one (marked -).

With --template, {path} is the file, {lineno} the line's number and {change} its mark. {texts} lists the pieces of
the line, each with its {text} and whether it {matched}.

Exits with 1 if nothing matches.`,
  options: grepOptions,
  arguments: { min: 1 },
  inferRepository: true,
  run(call) {
    const { ui, options, args } = call;
    refuseTogether(options, "allFiles", ["all", "diff"]);
    let pattern: PythonRegex;
    try {
      pattern = new PythonRegex(args[0], { multiline: true, ignoreCase: options.ignoreCase });
    } catch (error) {
      if (!(error instanceof RegexSyntaxError)) throw error;
      ui.warn(`grep: invalid match pattern: ${error.message}\n`);
      return 1;
    }
    return new Grep(call, new LineSearch(pattern)).run() ? 0 : 1;
  },
});
