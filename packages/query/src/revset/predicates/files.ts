// Predicates about the files that changesets have or change.

import { toBytes, toText } from "@amalgam/base/bytes";
import { WORKING_REV } from "@amalgam/base/node-id";
import { LARGE_FILE, linePieces } from "@amalgam/base/size-limits";
import { parseBoolean } from "@amalgam/config/values";
import type { Matcher } from "@amalgam/match/matcher";
import { patternKind } from "@amalgam/match/pattern";
import { lineAncestors, lineDescendants, lineRange } from "@amalgam/repo/file-history/lines";
import { fileAncestors, fileRevisionIn } from "@amalgam/repo/file-history/revisions";
import type { Tree } from "@amalgam/repo/history/tree";
import { matchPatterns, pathFromUser } from "@amalgam/repo/working-copy/patterns";
import { matcherPerTree, matchingPaths, pathsFor, revsOfFilelog } from "../../revisions/file-selection.ts";
import type { Changes } from "../../revisions/revision.ts";
import { ancestorsOf, parentPair } from "../../sets/ancestry.ts";
import type { RevisionSet } from "../../sets/revision-set.ts";
import { bindArguments } from "../../syntax/arguments.ts";
import { literalIn, namePattern, regexIn } from "../../syntax/text-pattern.ts";
import { type Expression, itemsOf, parseError, textOf } from "../../syntax/tree.ts";
import { integerRangeOf } from "./operands.ts";
import type { Predicate, PredicateCall, PredicateTable } from "./predicate.ts";

function globMatcher(call: PredicateCall): (rev: number) => Matcher {
  return matcherPerTree(call.repo, [call.text("a pattern")], { defaultKind: "glob" });
}

function changing(help: string, kind: keyof Changes): Predicate {
  return {
    signature: "pattern",
    help,
    cost: 30,
    evaluate(call) {
      const matcherFor = globMatcher(call);
      return call.where((revision) => {
        const { matches } = matcherFor(revision.rev);
        return revision.files.some(matches) && revision.changes[kind].some(matches);
      });
    },
  };
}

function follow(call: PredicateCall, firstParentOnly: boolean): RevisionSet {
  const { repo } = call;
  const [file, start] = call.namedArgs("file", "startrev");
  const starts = start ? call.set(start).toArray() : parentPair(repo, WORKING_REV).slice(0, 1);
  if (!file) return call.keep(ancestorsOf(repo, starts, firstParentOnly));
  const pattern = textOf(file, `${call.name} expected a pattern`);
  const versions = starts.flatMap((rev) => {
    const tree = repo.tree(rev);
    const matcher = matchPatterns(start ? tree : repo.workingCopy, [pattern], { defaultKind: "path" });
    return matchingPaths(tree, matcher).map((path) => fileRevisionIn(tree, path));
  });
  return call.keep(Array.from(fileAncestors(versions, { firstParentOnly }), ({ rev }) => rev));
}

function startOfLines(call: PredicateCall, start: Expression | undefined): Tree {
  if (!start) return call.repo.workingCopy.parents[0];
  const revs = call.set(start).toArray();
  if (revs.length !== 1) throw parseError("followlines expects exactly one revision");
  return call.repo.tree(revs[0]);
}

function followLines(call: PredicateCall): RevisionSet {
  const { named, rest } = bindArguments(call.name, itemsOf(call.argument), {
    names: ["file"],
    rest: true,
    options: ["startrev", "descend"],
  });
  if (rest.length !== 1) throw parseError("followlines requires a line range");
  const [file = call.argument, start, descend] = ["file", "startrev", "descend"].map((name) =>
    named.get(name),
  );
  const tree = startOfLines(call, start);
  const paths = pathsFor(tree, textOf(file, "followlines requires a pattern"));
  if (paths.length !== 1) throw parseError("followlines expects exactly one file");
  const boundsMessage = "line range bounds must be integers";
  const [first, last] = integerRangeOf(
    rest[0],
    "followlines expects a line number or a range",
    boundsMessage,
  );
  if (first === undefined || last === undefined) throw parseError(boundsMessage);
  const lines = lineRange(first, last);
  const isForward = descend ? parseBoolean(descend.value) : false;
  if (isForward === undefined) throw parseError("descend argument must be a boolean");
  const changes = (isForward ? lineDescendants : lineAncestors)(fileRevisionIn(tree, paths[0]), lines);
  return call.keepVisible(Array.from(changes, (change) => change.file.rev));
}

function diffContains(call: PredicateCall): RevisionSet {
  const [node] = call.namedArgs("pattern");
  if (!node) throw parseError("diffcontains takes at least 1 argument");
  const pattern = textOf(node, "diffcontains requires a string pattern");
  const [regex, literal] = [regexIn(pattern), literalIn(pattern)];
  const matchingLines = (tree: Tree, path: string) => {
    const pieces = tree.has(path) ? [...linePieces(tree.read(path), LARGE_FILE)] : [];
    const found = pieces.map((piece, at) => {
      const lines = toText(piece).split("\n");
      if (at < pieces.length - 1 && lines.at(-1) === "") lines.pop();
      const matching = lines.filter((line) => (regex ? regex.test(line) : line.includes(literal)));
      return toBytes(matching.length > 0 ? `${matching.join("\n")}\n` : "");
    });
    return Buffer.concat(found).subarray(0, -1);
  };
  return call.where(({ tree, files }) =>
    files.some((path) => !matchingLines(tree, path).equals(matchingLines(tree.parents[0], path))),
  );
}

export const FILE_PREDICATES: PredicateTable = {
  adds: changing("Changesets that add a file that matches.", "added"),
  modifies: changing("Changesets that modify a file that matches.", "modified"),
  removes: changing("Changesets that remove a file that matches.", "removed"),
  contains: {
    signature: "pattern",
    help: "Changesets that have a file that matches, changed or not. Without a prefix, the name of one file.",
    cost: 100,
    evaluate(call) {
      const pattern = call.text("a pattern");
      const path = patternKind(pattern) ? undefined : pathFromUser(call.repo, pattern);
      const matcherFor = globMatcher(call);
      return call.where(({ tree, rev }) =>
        path === undefined ? matchingPaths(tree, matcherFor(rev)).length > 0 : tree.has(path),
      );
    },
  },
  diffcontains: {
    signature: "pattern",
    help: "Changesets that add or remove a line in which the text, or the re: pattern, occurs.",
    cost: 110,
    evaluate: diffContains,
  },
  file: {
    signature: "pattern",
    help: "Changesets that change a file that matches the pattern, a glob by default.",
    cost: 10,
    evaluate(call) {
      const matcherFor = globMatcher(call);
      return call.where(({ files, rev }) => files.some(matcherFor(rev).matches));
    },
  },
  filelog: {
    signature: "pattern",
    help: "Changesets that stored a new version of the file. Faster than file(), but blind to removals.",
    evaluate(call) {
      const paths = pathsFor(call.repo.workingCopy, call.text("a pattern"));
      return call.keep(paths.flatMap((path) => revsOfFilelog(call.repo, path)));
    },
  },
  follow: {
    signature: "[pattern[, startrev]]",
    help: "The ancestors of startrev (by default, of .), or the history of its matching files, through copies.",
    evaluate: (call) => follow(call, false),
  },
  _followfirst: { signature: "[pattern[, startrev]]", evaluate: (call) => follow(call, true) },
  followlines: {
    signature: "file, first:last[, startrev=., descend=False]",
    help: "Changesets that changed these lines of the file as it is at startrev: earlier ones, or later with descend.",
    evaluate: followLines,
  },
  subrepo: {
    signature: "[pattern]",
    help: "Changesets that add, change or remove a subrepository whose path matches, or any.",
    cost: 10,
    evaluate(call) {
      const [node] = call.args(0, 1, "subrepo takes at most one argument");
      const pattern = node && namePattern(textOf(node, "subrepo requires a pattern"), call.repo.ui.encoding);
      return call.where((revision) =>
        revision.changedSubrepositories.some((path) => pattern?.matches(path) ?? true),
      );
    },
  },
};
