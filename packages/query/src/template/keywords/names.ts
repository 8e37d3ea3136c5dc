// Keywords for branches, bookmarks and tags.
import { storedText } from "../../data/fields.ts";
import { LatestTags } from "../../revisions/latest-tags.ts";
import type { Revision } from "../../revisions/revision.ts";
import { namePattern } from "../../syntax/text-pattern.ts";
import { dictionaryOf } from "../values/collections.ts";
import { type Keyword, revisionKeyword, type Table } from "../values/definitions.ts";
import type { Scope } from "../values/scope.ts";
import { textOf, type Value } from "../values/value.ts";
import { styledList } from "./lists.ts";

function localNames({ repo }: Revision, names: readonly string[]): Value[] {
  return names.map((name) => storedText(name, repo.ui.encoding));
}

function latestTags({ repo }: Revision, scope: Scope, pattern?: string): LatestTags {
  return scope.templater.remember(`latesttag ${pattern}`, () => {
    return new LatestTags(
      repo,
      pattern === undefined ? () => true : namePattern(pattern, repo.ui.encoding).matches,
    );
  });
}

export function latestTagList(revision: Revision, scope: Scope, pattern?: string): Value {
  const finder = latestTags(revision, scope, pattern);
  const latest = finder.of(revision.rev);
  const bind = (tag: Value) => ({
    fields: {
      tag,
      latesttag: tag,
      distance: latest.distance,
      get changes() {
        return finder.changesSince(revision.rev, latest);
      },
    },
  });
  return styledList({ item: "latesttag", separator: ":", bind }, localNames(revision, latest.names));
}

function activeBookmark(revision: Revision, { ui }: Scope): Value {
  const { active } = revision.repo.bookmarks;
  return active !== undefined && revision.bookmarks.includes(active) ? storedText(active, ui.encoding) : "";
}

function bookmarks(revision: Revision, { ui }: Scope): Value {
  const active = storedText(revision.repo.bookmarks.active ?? "", ui.encoding);
  const bind = (bookmark: Value) => ({ fields: { bookmark, active, current: active } });
  return styledList({ item: "bookmark", bind }, localNames(revision, revision.bookmarks));
}

function namespaces(revision: Revision, scope: Scope): Value {
  const added = revision.addedNames.map(({ namespace, names }) => [
    namespace.name,
    [namespace.itemName, names],
  ]);
  const spaces: Table<readonly [item: string, names: readonly string[]]> = {
    bookmarks: ["bookmark", revision.isStored ? revision.bookmarks : []],
    tags: ["tag", revision.tags],
    branches: ["branch", [revision.branch]],
    ...Object.fromEntries(added),
  };
  const entries = Object.entries(spaces).map(([namespace, [item, names]]) => {
    const bind = (name: Value) => ({ fields: { name, [item]: name } });
    return [namespace, styledList({ item: "name", bind }, localNames(revision, names))] as const;
  });
  return dictionaryOf(entries, {
    bind: (namespace, names) => ({
      fields: {
        namespace,
        names,
        builtin: !added.some(([name]) => name === textOf(namespace, scope)),
        colorname: spaces[textOf(namespace, scope)][0],
      },
    }),
    part: undefined,
    text: (inner) => styledList({ item: "namespace" }, Object.keys(spaces)).text(inner),
  });
}

export const NAME_KEYWORDS: Table<Keyword> = {
  activebookmark: revisionKeyword("The active bookmark, if it is on this changeset.", activeBookmark),
  currentbookmark: revisionKeyword("Another name for {activebookmark}.", activeBookmark),
  bookmarks: revisionKeyword(
    "Its bookmarks, each a {bookmark}. There, {active} is the active one.",
    bookmarks,
  ),
  branch: revisionKeyword("The name of its branch.", ({ branch }, { ui }) => storedText(branch, ui.encoding)),
  branches: revisionKeyword("Its branch as a list, which is empty for default.", (revision) => {
    const names = revision.branch === "default" ? [] : [revision.branch];
    return styledList({ item: "branch", plural: "branches" }, localNames(revision, names));
  }),
  tags: revisionKeyword("Its tags, each a {tag}.", (revision) =>
    styledList({ item: "tag" }, localNames(revision, revision.tags)),
  ),
  namespaces: revisionKeyword(
    "Its bookmarks, tags and branches: the {names} in each {namespace}.",
    namespaces,
  ),
  latesttag: revisionKeyword('The global tags of its nearest tagged ancestor, or "null".', latestTagList),
  latesttagdistance: revisionKeyword(
    "The length of the longest path to the latest tag.",
    (revision, scope) => latestTags(revision, scope).of(revision.rev).distance,
  ),
  changessincelatesttag: revisionKeyword(
    "How many of its ancestors the latest tag lacks.",
    (revision, scope) => {
      const finder = latestTags(revision, scope);
      return finder.changesSince(revision.rev, finder.of(revision.rev));
    },
  ),
};
