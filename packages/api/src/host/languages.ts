import { WORKING_REV } from "@amalgam/base/node-id";
import { QueryRegistry } from "@amalgam/query/context/registry";
import { RowsField } from "@amalgam/query/data/fields";
import type { History } from "@amalgam/repo/history/history";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import type {
  FilesetPredicate,
  RevsetPredicate,
  RevsetRelation,
  TemplateFilter,
  TemplateFunction,
  TemplateKeyword,
} from "../interfaces/languages.ts";
import type { Repository } from "../interfaces/repository.ts";
import { changesetsAt, publicChangeset, revsOf } from "../values/changeset.ts";

export interface AddedLanguages {
  readonly predicates: readonly RevsetPredicate[];
  readonly relations: readonly RevsetRelation[];
  readonly filesets: readonly FilesetPredicate[];
  readonly keywords: readonly TemplateKeyword[];
  readonly filters: readonly TemplateFilter[];
  readonly functions: readonly TemplateFunction[];
}

/** The working copy is no changeset, so what extensions add has nothing to say of it. */
function changesetAt(repo: History | undefined, rev: number | undefined) {
  return repo && rev !== undefined && rev !== WORKING_REV ? publicChangeset(repo.changeset(rev)) : undefined;
}

/** Puts what extensions have added to the languages in the terms of the query package. */
export function registryOf(
  added: AddedLanguages,
  publicRepo: (repo: RepositoryStorage) => Repository,
): QueryRegistry {
  const registry = new QueryRegistry();
  for (const { name, select } of added.relations) {
    registry.relations.set(name, (repo, revs, range) =>
      revsOf(repo, select(publicRepo(repo), changesetsAt(repo, revs), range)),
    );
  }
  for (const predicate of added.predicates) {
    const { sort } = predicate;
    registry.predicates.set(predicate.name, {
      help: predicate.help,
      sort: sort && ((repo, revs) => revsOf(repo, sort(publicRepo(repo), changesetsAt(repo, revs)))),
      matcher(repo, args) {
        const matches = predicate.matcher(publicRepo(repo), {
          length: args.length,
          string: (index) => args.string(index),
          changesets: (index) => changesetsAt(repo, args.revs(index)),
        });
        return (rev) => {
          const changeset = changesetAt(repo, rev);
          return changeset !== undefined && matches(changeset);
        };
      },
    });
  }
  for (const keyword of added.keywords) {
    registry.keywords.set(keyword.name, {
      help: keyword.help,
      itemName: keyword.itemName,
      value(repo, rev) {
        const changeset = changesetAt(repo, rev);
        const value = changeset
          ? keyword.value(changeset, publicRepo(repo))
          : keyword.workingValue?.(publicRepo(repo));
        if (typeof value !== "object" || !("rows" in value)) return value;
        return new RowsField(
          value.rows.map((fields) => ({ fields })),
          `{${value.shownAs}}`,
          " ",
        );
      },
    });
  }
  for (const { name, help, matcher } of added.filesets) {
    registry.filesets.set(name, {
      help,
      matcher(tree, args) {
        const parents = tree.parents.filter((parent) => !parent.isNull).map(publicChangeset);
        return matcher({ changeset: changesetAt(tree.repo, tree.rev), parents }, args);
      },
    });
  }
  for (const filter of added.filters) registry.filters.set(filter.name, filter);
  for (const { name, help, call } of added.functions) {
    registry.functions.set(name, { help, call: (args, repo, rev) => call(args, changesetAt(repo, rev)) });
  }
  return registry;
}
