import { hasEscapedBytes, isBinary, toText } from "@amalgam/base/bytes";
import { Encoding } from "@amalgam/base/encoding";
import { HgError, isHgError } from "@amalgam/base/errors";
import { PythonRegex, RegexSyntaxError } from "@amalgam/base/python-regex";
import { LARGE_FILE, linePieces, someLineMatches } from "@amalgam/base/size-limits";
import { isSystemError } from "@amalgam/base/system-errors";
import { type Matcher, matchNone, matchWhere, unite } from "@amalgam/match/matcher";
import { patternKind } from "@amalgam/match/pattern";
import { Changeset } from "@amalgam/repo/history/changeset";
import { nestedPaths } from "@amalgam/repo/history/nested-entries";
import type { Status } from "@amalgam/repo/history/status";
import type { Tree } from "@amalgam/repo/history/tree";
import { fileSize } from "@amalgam/repo/history/tree-files";
import { MergeState } from "@amalgam/repo/merge/state/state";
import { matchPatterns } from "@amalgam/repo/working-copy/patterns";
import { problemOnWindows } from "@amalgam/repo/working-copy/windows-names";
import { quote } from "../syntax/escapes.ts";
import { type Expression, parseError, textOf } from "../syntax/tree.ts";
import { type FilesetScope, type Predicate, patternOf } from "./scope.ts";
import { sizeTest } from "./sizes.ts";

type PathTest = (path: string) => boolean;
type Entry = [name: string, predicate: Predicate];

const STATUS_WEIGHT = 10;
const CONTENTS_WEIGHT = 30;
const SEARCH_WEIGHT = 50;

export function isPatternKind(kind: string): boolean {
  return patternKind(`${kind}:`) !== undefined;
}

/** A test that only files that can be read pass. In the working copy, that includes untracked ones. */
function ofFiles({ tree, queries: { repo } }: FilesetScope, test: PathTest): PathTest {
  if (tree !== repo.workingCopyInUse) return (path) => tree.has(path) && test(path);
  const { files } = repo.workingCopy;
  return (path) => {
    try {
      return files.isFileOrLink(path) && files.isAcceptable(path) && test(path);
    } catch (error) {
      if (isSystemError(error, "EACCES", "ENOENT")) return false;
      throw error;
    }
  };
}

function withoutArguments(
  name: string,
  help: string,
  weight: number,
  matcher: (scope: FilesetScope) => Matcher | PathTest,
): Entry {
  return [
    name,
    {
      help,
      weight,
      matcher(scope, args) {
        if (args.length > 0) throw parseError(`${name} takes no arguments`);
        const made = matcher(scope);
        return typeof made === "function" ? matchWhere(made, name) : made;
      },
    },
  ];
}

function ofStatus(name: string, list: keyof Status, help: string): Entry {
  const weight = list === "unknown" || list === "ignored" ? SEARCH_WEIGHT : STATUS_WEIGHT;
  const [, predicate] = withoutArguments(name, help, weight, ({ status }) => {
    const paths = new Set(status?.[list]);
    return (path) => paths.has(path);
  });
  return [name, { ...predicate, list }];
}

function ofMergeState(name: "resolved" | "unresolved", help: string): Entry {
  return withoutArguments(name, help, STATUS_WEIGHT, ({ tree }) => {
    if (tree instanceof Changeset) return matchNone();
    const { entries } = MergeState.read(tree.repo);
    return (path) =>
      entries.get(path)?.kind === "file" && entries.get(path)?.resolved === (name === "resolved");
  });
}

function withText(
  name: string,
  needs: string,
  help: string,
  weight: number,
  test: (tree: Tree, text: string) => PathTest,
): Entry {
  return [
    name,
    {
      help,
      weight,
      matcher(scope, args) {
        const text = textOf(args.length === 1 ? args[0] : undefined, `${name} requires ${needs}`);
        return matchWhere(ofFiles(scope, test(scope.tree, text)), `${name}(${quote(text)})`);
      },
    },
  ];
}

function isCopy(tree: Tree, path: string): boolean {
  const id = tree instanceof Changeset ? tree.fileId(path) : undefined;
  if (id === undefined) return tree.copySource(path) !== undefined;
  const filelog = tree.repo.store.filelog(path);
  return filelog.copySource(filelog.rev(id)) !== undefined;
}

function containsPattern(tree: Tree, pattern: string): PathTest {
  try {
    const expression = new PythonRegex(pattern).toRegExp();
    return (path) => someLineMatches(tree.read(path), expression);
  } catch (error) {
    throw error instanceof RegexSyntaxError ? parseError(`invalid match pattern: ${error.message}`) : error;
  }
}

function isEncodedAs(tree: Tree, name: string): PathTest {
  const encoding = new Encoding(name);
  try {
    encoding.decode("é");
  } catch (error) {
    throw isHgError(error) ? new HgError("abort", `unknown encoding '${name}'`) : error;
  }
  return (path) =>
    [...linePieces(tree.read(path), LARGE_FILE)].every((piece) => {
      const characters = encoding.decode(toText(piece));
      return !hasEscapedBytes(characters) && (encoding.isUtf8 || !characters.includes("\ufffd"));
    });
}

function hasLineEnds(tree: Tree, style: string): PathTest {
  const lineEnd = new Map([
    ["dos", /\r\n/],
    ["win", /\r\n/],
    ["unix", /(?<!\r)\n/],
    ["mac", /\r(?!\n)/],
  ]).get(style);
  return (path) => {
    const contents = tree.read(path);
    return !isBinary(contents) && lineEnd !== undefined && someLineMatches(contents, lineEnd);
  };
}

function inRevisions(scope: FilesetScope, args: readonly Expression[]): Matcher {
  if (args.length !== 2) throw parseError("revs takes two arguments");
  const revs = scope.queries.revs(textOf(args[0], "first argument to revs must be a revision"));
  const trees = Array.from(revs, (rev) => scope.tree.repo.tree(rev));
  return unite(trees.map((tree) => scope.evaluate(args[1], { ...scope, tree, base: tree.parents[0] })));
}

function betweenRevisions(scope: FilesetScope, args: readonly Expression[]): Matcher {
  if (args.length !== 3) throw parseError("status takes three arguments");
  const specs = ["first", "second"].map((ordinal, index) => {
    const complaint = `${ordinal} argument to status must be a revision`;
    const spec = textOf(args[index], complaint);
    if (spec === "") throw parseError(complaint);
    return spec;
  });
  const [base, tree] = scope.queries.pair(specs);
  return scope.evaluate(args[2], { ...scope, base, tree });
}

function subrepositories({ tree, cwd }: FilesetScope, args: readonly Expression[]): Matcher {
  if (args.length > 1) throw parseError("subrepo takes at most one argument");
  const paths = nestedPaths(tree);
  if (args.length === 0) return matchWhere((path) => paths.includes(path), "subrepo");
  const pattern = patternOf(args[0], isPatternKind, "subrepo requires a pattern or no arguments");
  const matches = patternKind(pattern)
    ? matchPatterns(tree, [pattern], { cwd }).matches
    : (path: string) => path === pattern;
  return matchWhere((path) => paths.includes(path) && matches(path), `subrepo(${quote(pattern)})`);
}

export const PREDICATES: ReadonlyMap<string, Predicate> = new Map<string, Predicate>([
  ofStatus("modified", "modified", "modified(): files that 'hg status' calls modified"),
  ofStatus("added", "added", "added(): files that 'hg status' calls added"),
  ofStatus("removed", "removed", "removed(): files that 'hg status' calls removed"),
  ofStatus("missing", "deleted", "missing(): tracked files that are not on the disk"),
  ofStatus("deleted", "deleted", "deleted(): the same as missing()"),
  ofStatus("unknown", "unknown", "unknown(): files that are neither tracked nor ignored"),
  ofStatus("ignored", "ignored", "ignored(): untracked files that an ignore rule covers"),
  ofStatus("clean", "clean", "clean(): files that have not changed"),
  ofMergeState("resolved", "resolved(): merged files that are marked as resolved"),
  ofMergeState("unresolved", "unresolved(): merged files that still have conflicts"),
  withoutArguments(
    "tracked",
    "tracked(): files under version control",
    1,
    ({ tree }) =>
      (path) =>
        tree.has(path),
  ),
  withoutArguments("binary", "binary(): files with a NUL byte", CONTENTS_WEIGHT, (scope) =>
    ofFiles(scope, (path) => isBinary(scope.tree.read(path))),
  ),
  withoutArguments(
    "exec",
    "exec(): executable files",
    1,
    ({ tree }) =>
      (path) =>
        tree.flag(path) === "x",
  ),
  withoutArguments(
    "symlink",
    "symlink(): symbolic links",
    1,
    ({ tree }) =>
      (path) =>
        tree.flag(path) === "l",
  ),
  withoutArguments(
    "copied",
    "copied(): files that are recorded as copies",
    1,
    ({ tree }) =>
      (path) =>
        isCopy(tree, path),
  ),
  withoutArguments(
    "hgignore",
    "hgignore(): files that an ignore rule matches, tracked or not",
    STATUS_WEIGHT,
    ({ queries }) => queries.repo.workingCopy.ignoreRules,
  ),
  withoutArguments(
    "portable",
    "portable(): files whose names Windows allows",
    0.5,
    () => (path) => problemOnWindows(path) === undefined,
  ),
  withText("grep", "a pattern", "grep(regex): files whose contents match", CONTENTS_WEIGHT, containsPattern),
  withText(
    "encoding",
    "an encoding name",
    "encoding(name): files that are valid in an encoding",
    CONTENTS_WEIGHT,
    isEncodedAs,
  ),
  withText(
    "eol",
    "a style name",
    "eol(style): text files with a dos, unix or mac line end",
    CONTENTS_WEIGHT,
    hasLineEnds,
  ),
  withText(
    "size",
    "an expression",
    "size(expression): files of a size such as '1k', '< 20k' or '4k - 1MB'",
    1,
    (tree, text) => {
      const test = sizeTest(text);
      return (path) => test(fileSize(tree, path));
    },
  ),
  [
    "revs",
    {
      help: "revs(revs, set): what the set selects in any of the revisions",
      weight: STATUS_WEIGHT,
      changesRevision: true,
      matcher: inRevisions,
    },
  ],
  [
    "status",
    {
      help: "status(base, rev, set): what the set selects in rev, compared with base",
      weight: STATUS_WEIGHT,
      changesRevision: true,
      matcher: betweenRevisions,
    },
  ],
  [
    "subrepo",
    { help: "subrepo([pattern]): the paths of subrepositories", weight: 1, matcher: subrepositories },
  ],
]);
