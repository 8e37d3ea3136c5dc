// The hook points at which an extension names changesets, divides branches and chooses destinations.
import { guardedListener, type HookTable } from "@amalgam/core/host/hook-points";
import type { RevNamespace } from "@amalgam/repo/history/hooks";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { Namespace } from "../interfaces/names.ts";
import type { RepositoryHooks } from "../interfaces/repository-hooks.ts";
import { changesetsAt, publicChangeset, revsOf } from "../values/changeset.ts";

/** A namespace as the libraries use it, which remembers what it was made from for the next listener. */
interface AdaptedNamespace extends RevNamespace {
  readonly original: Namespace;
}

function adapted(repo: WorkingRepository, extension: string, original: Namespace): AdaptedNamespace {
  const place = `the namespace '${original.name}'`;
  return {
    original,
    name: original.name,
    itemName: original.itemName,
    heading: original.heading,
    listedWithBookmarks: original.listedWithBookmarks,
    list: guardedListener(extension, place, () => original.list()),
    namesOf: guardedListener(extension, place, (rev) =>
      original.namesOf(publicChangeset(repo.changeset(rev))),
    ),
    find: guardedListener(extension, place, (name) => revsOf(repo, original.find(name))),
  };
}

export const NAME_POINTS: HookTable<
  WorkingRepository,
  Pick<RepositoryHooks, "namespaces" | "subbranches" | "defaultDestination">
> = {
  namespaces: {
    kind: "filter",
    checkResult(namespaces) {
      if (!Array.isArray(namespaces)) throw new TypeError("it gave no list of namespaces");
    },
    connect(repo, name, listener) {
      // The log asks for each changeset.
      const known = new WeakMap<Namespace, AdaptedNamespace>();
      const adapt = (original: Namespace) => {
        const namespace = known.get(original) ?? adapted(repo, name, original);
        known.set(original, namespace);
        return namespace;
      };
      repo.hooks.namespaces.tap(name, (earlier) =>
        listener((earlier as readonly AdaptedNamespace[]).map(({ original }) => original)).map(adapt),
      );
    },
  },
  subbranches: {
    kind: "filter",
    connect: (repo, name, listener) => repo.hooks.subbranches.tap(name, listener),
  },
  defaultDestination: {
    kind: "filter",
    connect: (repo, name, listener) =>
      repo.hooks.defaultDestination.tap(name, (rev, action, sources) => {
        const earlier = rev === undefined ? undefined : publicChangeset(repo.changeset(rev));
        return listener(earlier, { action, sources: changesetsAt(repo, sources) })?.rev;
      }),
  },
};
