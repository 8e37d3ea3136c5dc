// Keywords for the files of a changeset.
import { diffOptionsFor } from "@amalgam/repo/diff/options";
import { fileStats, totalStats } from "@amalgam/text/patch/diffstat";
import type { Changes, Revision } from "../../revisions/revision.ts";
import { dictionaryOf } from "../values/collections.ts";
import { type Keyword, revisionKeyword, type Table } from "../values/definitions.ts";
import type { Scope } from "../values/scope.ts";
import { textOf, type Value } from "../values/value.ts";
import { fileList, styledList, styledText } from "./lists.ts";

export function copyDictionary(copies: ReadonlyMap<string, string>): Value {
  const bind = (name: Value, source: Value) => ({ fields: { name, path: name, source } });
  const rows = [...copies].map(([name, source]) => bind(name, source));
  return dictionaryOf(copies, {
    bind,
    part: (name, source, scope) => `${textOf(name, scope)} (${textOf(source, scope)})`,
    text: (scope) => styledText(scope, { item: "file_copy", plural: "file_copies" }, rows, () => ""),
  });
}

function changedFiles(item: string, kind: keyof Changes): Keyword {
  return revisionKeyword(`The files that it ${kind}, each a {file}.`, ({ ownChanges }) =>
    fileList(item, ownChanges[kind]),
  );
}

function diffstat(revision: Revision): string {
  const stats = fileStats(revision.diffs(diffOptionsFor(revision.repo)));
  const { added, removed } = totalStats(stats);
  return `${stats.length}: +${added}/-${removed}`;
}

/** A keyword about the file that `{path}` names. */
function fileKeyword(help: string, value: (revision: Revision, path: string) => Value): Keyword {
  return revisionKeyword(help, (revision, scope: Scope) => {
    const path = scope.variable("path");
    return typeof path === "string" ? value(revision, path) : null;
  });
}

function statusOf({ changes, tree }: Revision, path: string): Value {
  if (changes.modified.includes(path)) return "M";
  if (changes.added.includes(path)) return "A";
  if (changes.removed.includes(path)) return "R";
  return tree.has(path) ? "C" : null;
}

export const FILE_KEYWORDS: Table<Keyword> = {
  diffstat: revisionKeyword('The size of its diff, as "FILES: +ADDED/-REMOVED".', diffstat),
  file_adds: changedFiles("file_add", "added"),
  file_dels: changedFiles("file_del", "removed"),
  file_mods: changedFiles("file_mod", "modified"),
  file_copies: revisionKeyword("The files that it copied, each a {name} and a {source}.", ({ copies }) =>
    copyDictionary(copies),
  ),
  file_copies_switch: revisionKeyword("Like {file_copies}, but empty without --copies.", () =>
    copyDictionary(new Map()),
  ),
  files: revisionKeyword("The files that it changed, each a {file}.", ({ files }) => fileList("file", files)),
  path: fileKeyword("In a list of files, the path from the root.", (_, path) => path),
  size: fileKeyword("In a list of files, the size in bytes.", ({ tree }, path) =>
    tree.has(path) ? tree.read(path).length : null,
  ),
  status: fileKeyword("In a list of files, the letter that 'hg status' would show.", statusOf),
  subrepos: revisionKeyword("The subrepositories that it changed.", ({ changedSubrepositories }) =>
    styledList({ item: "subrepo" }, changedSubrepositories),
  ),
};
