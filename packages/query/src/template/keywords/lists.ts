// The lists that keywords give. A style shapes their text with templates named after their items.

import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { changesetName, Revision } from "../../revisions/revision.ts";
import type { RevisionSet } from "../../sets/revision-set.ts";
import { Collection, listOf } from "../values/collections.ts";
import type { Bindings, Scope } from "../values/scope.ts";
import { textOf, type Value } from "../values/value.ts";

export interface ListNames {
  /** The template for one item. `last_ITEM` is the one for the last. */
  readonly item: string;
  /** What `start_`, `end_` and `no_` are followed by, if not the item's name and an `s`. */
  readonly plural?: string;
}

/** The text of a list through the templates of the style, or `plain` if there is none for its items. */
export function styledText(
  scope: Scope,
  names: ListNames,
  rows: readonly Bindings[],
  plain: () => string,
): string {
  const { templater } = scope;
  const { item, plural = `${item}s` } = names;
  const optional = (name: string) => (templater.has(name) ? templater.expand(name, scope) : "");
  if (rows.length === 0) return optional(`no_${plural}`);
  if (!templater.has(item)) return plain();
  const last = templater.has(`last_${item}`) ? `last_${item}` : item;
  const items = rows.map((row, index) =>
    templater.expand(index === rows.length - 1 ? last : item, scope.with(row)),
  );
  return optional(`start_${plural}`) + items.join("") + optional(`end_${plural}`);
}

export interface ListStyle extends ListNames {
  readonly separator?: string;
  /** The names that an item has inside `%`, if not just `item`. */
  bind?(item: Value): Bindings;
}

export function styledList(style: ListStyle, items: readonly Value[]): Collection {
  const byName = (item: Value) => ({ fields: { [style.item]: item } });
  return listOf(items, {
    bind: style.bind ?? byName,
    text: (scope) =>
      styledText(scope, style, items.map(byName), () =>
        items.map((item) => textOf(item, scope)).join(style.separator ?? " "),
      ),
  });
}

export function fileList(item: string, paths: readonly string[]): Collection {
  return styledList({ item, bind: (path) => ({ fields: { file: path, path } }) }, paths);
}

/** The result of `revset()`. */
export class RevisionList extends Collection {
  constructor(readonly revs: RevisionSet) {
    const entries = Array.from(revs, (rev) => [rev, rev] as const);
    super(entries, false, { bind: (rev) => ({ fields: { revision: rev }, rev: Number(rev) }) });
  }
}

/** Changesets whose data is their hash, and whose text is `REV:HASH`. */
export function changesetList(
  repo: WorkingRepository,
  ids: readonly string[],
  describe = (revision: Revision) => changesetName(repo, revision.rev),
): Collection {
  const revOf = (id: Value) => repo.changelog.rev(String(id));
  return listOf(ids, {
    bind: (id) => ({ fields: {}, rev: revOf(id) }),
    part: (id) => describe(new Revision(repo, revOf(id))),
  });
}
