import { HgError } from "@amalgam/base/errors";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { SuccessorsSets, successorsSets } from "@amalgam/repo/evolution/successors-sets";
import { checkNewName } from "@amalgam/repo/names/lookup";
import type { NamedHistory } from "@amalgam/repo/names/named-history";
import type { Bookmarks, MarkerHistory, Obsolescence } from "../interfaces/repository.ts";
import { publicChangeset, storedChangeset } from "../values/changeset.ts";

export function publicBookmarks(repo: NamedHistory): Bookmarks {
  const requireExisting = (name: string) => {
    if (!repo.bookmarks.has(name)) throw new HgError("input", `bookmark '${name}' does not exist`);
  };
  const move = (name: string, id: string | undefined) =>
    repo.withLocks(() =>
      repo.transaction("bookmark", (transaction) => repo.bookmarks.apply(transaction, [[name, id]])),
    );
  const activate = (name: string | undefined) =>
    repo.withWorkingCopyLock(() =>
      name === undefined ? repo.bookmarks.deactivate() : repo.bookmarks.activate(name),
    );
  return {
    get active() {
      return repo.bookmarks.active;
    },
    names: () => repo.bookmarks.names(),
    get(name) {
      const id = repo.bookmarks.get(name);
      return id === undefined ? undefined : publicChangeset(repo.changeset(id));
    },
    set(name, changeset) {
      if (name === "") throw new HgError("input", "bookmark names cannot consist entirely of whitespace");
      if (!repo.bookmarks.has(name)) checkNewName(name);
      move(name, storedChangeset(repo, changeset).id);
    },
    delete(name) {
      requireExisting(name);
      if (repo.bookmarks.active === name) activate(undefined);
      move(name, undefined);
    },
    activate(name) {
      if (name !== undefined) requireExisting(name);
      if (name !== repo.bookmarks.active) activate(name);
    },
  };
}

export function publicObsolescence(repo: EvolvingHistory): Obsolescence & MarkerHistory {
  return {
    get createsMarkers() {
      return repo.obsolescence.isEnabled("createmarkers");
    },
    get allowsOrphans() {
      return repo.obsolescence.isEnabled("allowunstable");
    },
    get allowsDivergence() {
      return repo.obsolescence.isEnabled("allowdivergence");
    },
    addMarkers: (markers) =>
      void repo.transaction("markers", (transaction) => repo.obsolescence.add(transaction, markers)),
    removeMarkers: (markers) =>
      repo.transaction("markers", (transaction) => repo.obsolescence.remove(transaction, markers)),
    markersFrom: (id) => [...repo.obsolescence.markersFrom(id)],
    markersTo: (id) => [...repo.obsolescence.markersTo(id)],
    latestIdsOf: (id) => successorsSets(repo, id),
    predecessorsOf: (id) => repo.obsolescence.markersTo(id).map((marker) => marker.predecessor),
    successorsOf: (id) => repo.obsolescence.markersFrom(id).map((marker) => [...marker.successors]),
    latestVersionsOf: (changeset) =>
      new SuccessorsSets(repo)
        .of(changeset.id)
        .map(({ ids }) => ids.map((id) => publicChangeset(repo.changeset(id)))),
  };
}
