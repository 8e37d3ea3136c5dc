// Predicates that find changesets by a name, a number or a hash.

import { HgError } from "@amalgam/base/errors";
import { NULL_REV, WORKING_REV } from "@amalgam/base/node-id";
import { readFile } from "@amalgam/base/platform/files";
import { resolve } from "@amalgam/base/platform/paths";
import { splitLines, trim } from "@amalgam/base/strings";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import { decodeUserFile } from "@amalgam/base/user-files";
import type { History } from "@amalgam/repo/history/history";
import { LookupError, revisionByPrefix } from "@amalgam/repo/names/lookup";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { readExternalData } from "../../revisions/external-data.ts";
import { branchOf } from "../../revisions/revision.ts";
import { listed, type RevisionSet } from "../../sets/revision-set.ts";
import { namePattern } from "../../syntax/text-pattern.ts";
import { isText, textOf } from "../../syntax/tree.ts";
import { integerOf } from "./operands.ts";
import type { PredicateCall, PredicateTable } from "./predicate.ts";

type Names = readonly (readonly [name: string, rev: number | undefined])[];

const NAMESPACES: Readonly<Record<string, (repo: WorkingRepository) => Names>> = {
  bookmarks: (repo) => repo.bookmarks.entries().map(([name, id]) => [name, repo.findRev(id)]),
  tags: (repo) => repo.tags.list().map(({ name, rev }) => [name, rev]),
  branches: ({ branches }) => branches.names().map((name) => [name, branches.tip(name)]),
};

/** The entries whose names match. A literal pattern must match one. */
function matching<Entry extends readonly [string, unknown]>(
  repo: RepositoryStorage,
  kind: string,
  entries: readonly Entry[],
  text: string,
): Entry[] {
  const pattern = namePattern(text, repo.ui.encoding);
  const found = entries.filter(([name]) => pattern.matches(name));
  if (found.length === 0 && pattern.literal !== undefined) {
    throw new LookupError("unknown", `${kind} '${pattern.literal}' does not exist`);
  }
  return found;
}

function keepNamed(call: PredicateCall, names: Names): RevisionSet {
  return call.keep(names.flatMap(([, rev]) => (rev === undefined || rev === NULL_REV ? [] : [rev])));
}

function withoutTip(names: Names): Names {
  return names.filter(([name]) => name !== "tip");
}

function bookmark(call: PredicateCall): RevisionSet {
  const { repo } = call;
  const [node] = call.args(0, 1, "bookmark takes one or no arguments");
  const bookmarks = NAMESPACES.bookmarks(repo);
  if (!node) return keepNamed(call, bookmarks);
  const pattern = textOf(node, "the argument to bookmark must be a string");
  if (pattern !== ".") return keepNamed(call, matching(repo, "bookmark", bookmarks, pattern));
  const active = bookmarks.filter(([name]) => name === repo.bookmarks.active);
  if (active.length === 0) throw new LookupError("unknown", "no active bookmark");
  return keepNamed(call, active);
}

function branch(call: PredicateCall): RevisionSet {
  const { repo, argument, candidates } = call;
  if (isText(argument)) {
    const pattern = namePattern(argument.value, repo.ui.encoding);
    if (
      pattern.literal === undefined ||
      repo.branches.names(undefined, { whole: true }).some(pattern.matches)
    ) {
      return candidates.filter((rev) => pattern.matches(branchOf(repo, rev)));
    }
    if (argument.value.startsWith("literal:")) {
      throw new LookupError("unknown", `branch '${pattern.literal}' does not exist`);
    }
  }
  const branches = new Set(Array.from(call.set(), (rev) => branchOf(repo, rev)));
  return candidates.filter((rev) => branches.has(branchOf(repo, rev)));
}

/** The one revision whose hash starts with the digits, if there is exactly one. */
function revsWithPrefix(repo: History, text: string): number[] {
  try {
    const rev = revisionByPrefix(repo, text.replace(/^x/, ""));
    return rev === undefined ? [] : [rev];
  } catch (error) {
    if (error instanceof LookupError) return [];
    throw error;
  }
}

function readIdList(repo: RepositoryStorage, path: string): string[] {
  try {
    return splitLines(decodeUserFile(readFile(resolve(repo.ui.cwd, path)), path)).map(trim);
  } catch (error) {
    if (isSystemError(error))
      throw new HgError("abort", `cannot open nodes file "${path}": ${reasonOf(error)}`);
    throw error;
  }
}

export const NAME_PREDICATES: PredicateTable = {
  bookmark: {
    signature: "[name]",
    help: "The bookmarks that match the pattern, or all of them.",
    evaluate: bookmark,
  },
  branch: {
    signature: "name or set",
    help: "The changesets on the branches that match the pattern, or on those of the set's members.",
    cost: 10,
    evaluate: branch,
  },
  extdata: {
    signature: "source",
    help: "The changesets that a source in [extdata] lists.",
    cost: 100,
    evaluate(call) {
      const [source = call.argument] = call.namedArgs("source");
      return call.keep(
        readExternalData(call.repo, textOf(source, "extdata takes at least 1 string argument")).keys(),
      );
    },
  },
  id: {
    signature: "prefix",
    help: "The changeset whose hash starts with the digits, if only one does.",
    evaluate(call) {
      const [node] = call.args(1, 1, "id requires one argument");
      return call.keepVisible(revsWithPrefix(call.repo, textOf(node, "id requires a string")));
    },
  },
  named: {
    signature: "namespace",
    help: "The changesets that have a name of this kind: bookmarks, tags or branches.",
    evaluate(call) {
      const [node] = call.args(1, 1, "named requires a namespace argument");
      const pattern = textOf(node, "the argument to named must be a string");
      const added = call.repo.hooks.addedNamespaces().map(({ name: kind, list, find }) => {
        const namesIn = (): Names => list().flatMap((name) => find(name).map((rev) => [name, rev] as const));
        return [kind, namesIn] as const;
      });
      const namespaces = matching(call.repo, "namespace", [...Object.entries(NAMESPACES), ...added], pattern);
      return keepNamed(call, withoutTip(namespaces.flatMap(([, namesIn]) => namesIn(call.repo))));
    },
  },
  nodefromfile: {
    signature: "path",
    help: "The changesets whose hashes a file lists, one on each line.",
    evaluate(call) {
      const lines = readIdList(call.repo, call.text("a file path"));
      return call.keepVisible(lines.flatMap((line) => revsWithPrefix(call.repo, line)));
    },
  },
  rev: {
    signature: "number",
    help: "The changeset with this revision number, if there is one.",
    evaluate(call) {
      const [node] = call.args(1, 1, "rev requires one argument");
      const rev = integerOf(node, "rev expects a number");
      const exists = rev === WORKING_REV || (rev >= NULL_REV && rev < call.repo.changelog.length);
      return exists ? call.keepVisible([rev]) : listed([]);
    },
  },
  tag: {
    signature: "[name]",
    help: "The tags that match the pattern, or all of them but tip.",
    evaluate: tag,
  },
  tagged: { signature: "[name]", evaluate: tag },
};

function tag(call: PredicateCall): RevisionSet {
  const [node] = call.args(0, 1, "tag takes one or no arguments");
  const tags = NAMESPACES.tags(call.repo);
  if (!node) return keepNamed(call, withoutTip(tags));
  return keepNamed(
    call,
    matching(call.repo, "tag", tags, textOf(node, "the argument to tag must be a string")),
  );
}
