import { fileRevisionIn } from "@amalgam/repo/file-history/revisions";
import type { Changeset as StoredChangeset } from "@amalgam/repo/history/changeset";
import type { History } from "@amalgam/repo/history/history";
import { matchingPaths, statusBetween, withinNarrowing } from "@amalgam/repo/history/status";
import { storedFormOf } from "@amalgam/repo/history/stored-formats";
import { phaseName } from "@amalgam/repo/storage/phase";
import { children } from "@amalgam/store/revlog/graph";
import type { Changes, Changeset, FileVersion } from "../interfaces/changeset.ts";

/** Shows a changeset through the public interface, and nothing of what is behind it. */
class PublicChangeset implements Changeset {
  readonly id: string;
  readonly #stored: StoredChangeset;

  constructor(stored: StoredChangeset) {
    this.id = stored.id;
    this.#stored = stored;
  }

  static storedIn(repo: History, changeset: Changeset): StoredChangeset {
    return #stored in changeset && changeset.#stored.repo === repo
      ? changeset.#stored
      : repo.changeset(changeset.id);
  }

  static listingOf(changeset: Changeset): StoredChangeset | undefined {
    return #stored in changeset ? changeset.#stored : undefined;
  }

  get shortId() {
    return this.#stored.shortId;
  }
  get rev() {
    return this.#stored.rev;
  }
  get user() {
    return this.#stored.user;
  }
  get date() {
    return this.#stored.date;
  }
  get message() {
    return this.#stored.message;
  }
  get branch() {
    return this.#stored.branch;
  }
  get extra() {
    return { ...this.#stored.extra };
  }
  get phase() {
    return phaseName(this.#stored.phase);
  }
  get parents(): Changeset[] {
    return this.#stored.parents.filter((parent) => !parent.isNull).map(publicChangeset);
  }
  get children(): Changeset[] {
    return this.#stored.children.map(publicChangeset);
  }
  get bookmarks() {
    return [...this.#stored.bookmarks];
  }
  get tags() {
    return [...this.#stored.tags];
  }
  get files() {
    return this.#stored.files;
  }
  get obsolete() {
    return this.#stored.obsolete;
  }
  get hidden() {
    return this.#stored.hidden;
  }

  file(path: string): FileVersion | undefined {
    const stored = this.#stored;
    const id = stored.fileId(path);
    if (id === undefined) return undefined;
    return {
      path,
      id,
      flag: stored.flag(path),
      get copySource() {
        return stored.copySource(path);
      },
      get introducedBy() {
        return publicChangeset(stored.repo.changeset(fileRevisionIn(stored, path).rev));
      },
      get stored() {
        const form = storedFormOf(stored, path);
        return { flags: form?.flags ?? 0, read: () => Buffer.from(form?.read() ?? "") };
      },
      // The store caches what it has read, so the caller gets a copy to do with as it likes.
      read: () => Buffer.from(stored.read(path)),
    };
  }

  paths(): string[] {
    const { manifest, repo } = this.#stored;
    return matchingPaths(manifest, withinNarrowing(repo));
  }

  changesSince(base: Changeset): Changes {
    const stored = this.#stored;
    const { modified, added, removed } = statusBetween(storedChangeset(stored.repo, base), stored);
    return { modified, added, removed };
  }

  isAncestorOf(other: Changeset): boolean {
    return this.#stored.isAncestorOf(storedChangeset(this.#stored.repo, other));
  }
}

export function publicChangeset(stored: StoredChangeset): Changeset {
  return new PublicChangeset(stored);
}

/** The changeset behind a public one. One from another repository is looked up by its hash. */
export function storedChangeset(repo: History, changeset: Changeset): StoredChangeset {
  return PublicChangeset.storedIn(repo, changeset);
}

/** The manifest and file list of a changeset of any repository. */
export function listingOf(changeset: Changeset): Pick<StoredChangeset, "manifestId" | "files"> | undefined {
  return PublicChangeset.listingOf(changeset);
}

export function nextChanges(repo: History, changeset: Changeset, path: string): Changeset[] {
  const id = storedChangeset(repo, changeset).fileId(path);
  if (id === undefined) return [];
  const filelog = repo.store.filelog(path);
  const links = children(filelog, filelog.rev(id)).map((rev) => filelog.linkRev(rev));
  return changesetsAt(
    repo,
    links.filter((rev) => !repo.visibility.excluded().has(rev)),
  );
}

export function revsOf(repo: History, changesets: readonly Changeset[]): number[] {
  return changesets.map((changeset) => storedChangeset(repo, changeset).rev);
}

export function changesetsAt(repo: History, revs: Iterable<number>): Changeset[] {
  return Array.from(revs, (rev) => publicChangeset(repo.changeset(rev)));
}
