// Functions that look things up in the repository.

import { isNodeId, shortId } from "@amalgam/base/node-id";
import { readFileIfExists } from "@amalgam/base/platform/files";
import { decodeUserFile } from "@amalgam/base/user-files";
import { diffOptionsFor } from "@amalgam/repo/diff/options";
import { diffText } from "@amalgam/repo/diff/print";
import type { History } from "@amalgam/repo/history/history";
import { LookupError, revisionByPrefix } from "@amalgam/repo/names/lookup";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import { matchPatterns, relativePaths } from "@amalgam/repo/working-copy/patterns";
import { readExternalData } from "../../revisions/external-data.ts";
import { matchingPaths } from "../../revisions/file-selection.ts";
import { Revision } from "../../revisions/revision.ts";
import { ancestorsOf, parentsOf } from "../../sets/ancestry.ts";
import { listed, type RevisionSet } from "../../sets/revision-set.ts";
import { parseError } from "../../syntax/tree.ts";
import { fileList, RevisionList } from "../keywords/lists.ts";
import { latestTagList } from "../keywords/names.ts";
import { Mailmap } from "../text/people.ts";
import type { Argument, Table, TemplateFunction } from "../values/definitions.ts";
import type { Scope } from "../values/scope.ts";
import { dataOf, type Value } from "../values/value.ts";
import { formatRevset } from "./revset-format.ts";
import { idShortener } from "./shortest-id.ts";

function diff(scope: Scope, args: readonly Argument[]): string {
  const revision = scope.requiredRevision;
  const [include, exclude] = args.map((argument) =>
    [argument.text(scope).trim()].filter((pattern) => pattern),
  );
  const matcher = matchPatterns(revision.tree, [], { include, exclude });
  return diffText(revision.diffs(diffOptionsFor(revision.repo), matcher));
}

function externalData(scope: Scope, _: unknown, named: ReadonlyMap<string, Argument>): Value {
  const argument = named.get("source");
  const source = argument?.text(scope);
  if (!source) {
    const hint = argument?.keyword && `did you mean extdata('${argument.keyword}')?`;
    throw parseError("empty data source specified", hint);
  }
  const { repo, rev } = scope.requiredRevision;
  const values = scope.templater.remember(`extdata ${source}`, () => readExternalData(repo, source));
  return repo.ui.encoding.toLocal(values.get(rev) ?? "");
}

function readMailmap(repo: RepositoryStorage): Mailmap {
  const contents = readFileIfExists(`${repo.root}/.mailmap`);
  return new Mailmap(contents ? decodeUserFile(contents, ".mailmap") : "");
}

function revset(scope: Scope, [query, ...args]: readonly Argument[]): Value {
  const text = query.text(scope);
  const evaluate = (spec: string) => new RevisionList(scope.queries.revs(spec).settled());
  if (args.length === 0) return scope.templater.remember(`revset ${text}`, () => evaluate(text));
  return evaluate(
    formatRevset(
      text,
      args.map((argument) => dataOf(argument.value(scope), scope)),
    ),
  );
}

function shortest(scope: Scope, [node, length]: readonly Argument[]): string {
  const text = node.text(scope);
  const minimum = length?.integer(scope, "shortest() expects an integer minlength") ?? 4;
  const { queries, templater } = scope;
  try {
    const rev = isNodeId(text) ? queries.repo.findRev(text) : revisionByPrefix(queries.repo, text);
    if (rev === undefined) return text;
    return templater.remember("shortest", () => idShortener(queries))(
      new Revision(queries.repo, rev).id,
      minimum,
    );
  } catch (error) {
    if (error instanceof LookupError) return text;
    throw error;
  }
}

/** The nearest ancestors within a set, those on the first parent's side first, less any that another implies. */
function parentsWithin(repo: History, start: number, members: RevisionSet): number[] {
  const lowest = members.min() ?? start;
  const nearest: number[] = [];
  const seen = new Set<number>();
  const pending = parentsOf(repo, start).reverse();
  for (let rev = pending.pop(); rev !== undefined; rev = pending.pop()) {
    if (rev < lowest || seen.has(rev)) continue;
    seen.add(rev);
    if (members.has(rev)) nearest.push(rev);
    else pending.push(...parentsOf(repo, rev).reverse());
  }
  if (nearest.length < 2) return nearest;
  const implied = ancestorsOf(
    repo,
    nearest.flatMap((rev) => parentsOf(repo, rev)),
  );
  return nearest.filter((rev) => !implied.has(rev));
}

function subsetParents(scope: Scope, [start, set]: readonly Argument[]): Value {
  const rev = start.integer(scope, "not an integer");
  const members = set.value(scope);
  if (!(members instanceof RevisionList)) throw parseError("subsetparents expects a queried revset");
  const { revs } = members;
  return new RevisionList(listed(revs.has(rev) ? parentsWithin(scope.queries.repo, rev, revs) : []));
}

export const REPOSITORY_FUNCTIONS: Table<TemplateFunction> = {
  diff: {
    signature: "[include[, exclude]]",
    help: "The changeset's diff, of the files that match the first pattern and not the second.",
    arity: [0, 2],
    usage: "diff expects zero, one, or two arguments",
    call: diff,
  },
  extdata: {
    signature: "source",
    help: "What a source in [extdata] says about the changeset.",
    parameters: { names: ["source"] },
    arity: [1, 1],
    usage: "extdata expects one argument",
    call: externalData,
  },
  files: {
    signature: "pattern",
    help: "All of the changeset's files that match, changed or not.",
    arity: [1, 1],
    usage: "files expects one argument",
    call(scope, [pattern]) {
      const { tree } = scope.requiredRevision;
      return fileList(
        "file",
        matchingPaths(tree, matchPatterns(tree, [pattern.text(scope)], { defaultKind: "glob" })),
      );
    },
  },
  formatnode: {
    signature: "node",
    help: "A hash as the log shows it: short, unless debugging.",
    arity: [1, 1],
    usage: "formatnode expects one argument",
    call: (scope, [node]) => (scope.ui.debugging ? node.text(scope) : shortId(node.text(scope))),
  },
  latesttag: {
    signature: "[pattern]",
    help: "Like {latesttag}, for tags that match. Each {tag} comes with its {distance} and {changes}.",
    arity: [0, 1],
    usage: "latesttag expects at most one argument",
    call: (scope, [pattern]) => latestTagList(scope.requiredRevision, scope, pattern?.text(scope)),
  },
  mailmap: {
    signature: "user",
    help: "The user's proper name and address, according to .mailmap.",
    arity: [1, 1],
    usage: "mailmap expects one argument",
    call: (scope, [user]) =>
      scope.templater.remember("mailmap", () => readMailmap(scope.queries.repo)).apply(user.text(scope)),
  },
  relpath: {
    signature: "path",
    help: "A path from the root, made relative to the current folder.",
    arity: [1, 1],
    usage: "relpath expects one argument",
    call: (scope, [path]) => relativePaths(scope.queries.repo)(path.text(scope)),
  },
  revset: {
    signature: "query[, value...]",
    help: "The changesets that a revset selects. Values replace %d (a revision) and %s (a string) in it.",
    arity: [1, Infinity],
    usage: "revset expects one or more arguments",
    call: revset,
  },
  shortest: {
    signature: "node[, minlength]",
    help: "The shortest start of a hash that identifies it, by default of 4 digits or more.",
    arity: [1, 2],
    usage: "shortest() expects one or two arguments",
    call: shortest,
  },
  subsetparents: {
    signature: "rev, revset",
    help: "The parents that a revision has in the graph of a revset's members.",
    arity: [2, 2],
    usage: "subsetparents expects two arguments",
    call: subsetParents,
  },
};
