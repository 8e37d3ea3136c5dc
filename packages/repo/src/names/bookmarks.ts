import { compareText, sortedText } from "@amalgam/base/bytes";
import { isNodeId, type NodeId } from "@amalgam/base/node-id";
import type { Directory } from "@amalgam/base/platform/directory";
import { dirname } from "@amalgam/base/platform/paths";
import { firstLine, splitOnce, trim } from "@amalgam/base/strings";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import type { RepositoryTransaction } from "../storage/transaction.ts";

const FILE = "bookmarks";
const ACTIVE_FILE = "bookmarks.current";

/** A new target for a bookmark, or undefined to delete it. */
export type BookmarkChange = readonly [name: string, id: NodeId | undefined];

function keepsBookmarksInStore(repo: RepositoryStorage): boolean {
  return repo.requirements.has("bookmarksinstore");
}

/** Whether this is a share that uses the bookmarks of its source. */
export function sharesBookmarks(repo: RepositoryStorage): boolean {
  if (!repo.isShare || keepsBookmarksInStore(repo)) return false;
  return repo.metadata.readTextIfExists("shared")?.split("\n").includes("bookmarks") ?? false;
}

export function bookmarksDirectory(repo: RepositoryStorage): Directory {
  if (keepsBookmarksInStore(repo)) return repo.storeDirectory;
  return sharesBookmarks(repo) ? repo.sharedMetadata : repo.metadata;
}

function readBookmarks(repo: RepositoryStorage): string {
  const own = keepsBookmarksInStore(repo) ? repo.storeDirectory : repo.metadata;
  const isSourcePending =
    sharesBookmarks(repo) && repo.ui.env.HG_PENDING === dirname(repo.sharedMetadata.path);
  const pending = isSourcePending
    ? repo.sharedMetadata.readTextIfExists(`${FILE}.pending`)
    : repo.readPending(own, FILE);
  return pending ?? bookmarksDirectory(repo).readTextIfExists(FILE) ?? "";
}

/** The bookmarks, stored as lines of `ID NAME`. One whose changeset is unknown does not exist. */
export class Bookmarks {
  /** Grows with every change, for those who keep something derived from the bookmarks. */
  version = 0;
  private readonly targets = new Map<string, NodeId>();
  private namesById: Map<NodeId, string[]> | undefined;
  private activeName: string | undefined;

  constructor(private readonly repo: RepositoryStorage) {
    for (const line of readBookmarks(repo).split("\n")) {
      const [id, name] = splitOnce(trim(line), " ");
      if (id === "") continue;
      if (name === undefined || !isNodeId(id.toLowerCase())) {
        const folder = keepsBookmarksInStore(repo) ? ".hg/store" : ".hg";
        const quote = line.includes("'") ? '"' : "'";
        repo.ui.warn(`malformed line in ${folder}/bookmarks: ${quote}${trim(line)}${quote}\n`);
      } else if (repo.findRev(id.toLowerCase()) !== undefined) {
        this.targets.set(name, id.toLowerCase());
      }
    }
    const active = firstLine(repo.metadata.readTextIfExists(ACTIVE_FILE) ?? "");
    if (this.targets.has(active)) this.activeName = active;
  }

  get size(): number {
    return this.targets.size;
  }

  /** The bookmark that follows new commits. */
  get active(): string | undefined {
    return this.activeName !== undefined && this.targets.has(this.activeName) ? this.activeName : undefined;
  }

  has(name: string): boolean {
    return this.targets.has(name);
  }

  get(name: string): NodeId | undefined {
    return this.targets.get(name);
  }

  /** Sorted. */
  names(): string[] {
    return sortedText(this.targets.keys());
  }

  /** Sorted by name. */
  entries(): [name: string, id: NodeId][] {
    return [...this.targets].sort(([left], [right]) => compareText(left, right));
  }

  /** The sorted names of the bookmarks on a changeset. */
  at(id: NodeId): readonly string[] {
    if (!this.namesById) {
      this.namesById = new Map();
      for (const [name, target] of this.entries()) {
        this.namesById.set(target, [...(this.namesById.get(target) ?? []), name]);
      }
    }
    return this.namesById.get(id) ?? [];
  }

  /** Sets and deletes bookmarks. Without a transaction the change is made in memory only. */
  apply(transaction: RepositoryTransaction | undefined, changes: Iterable<BookmarkChange>): void {
    for (const [name, id] of changes) {
      if (transaction && !transaction.originalBookmarks.has(name)) {
        transaction.originalBookmarks.set(name, this.targets.get(name));
      }
      if (id === undefined) this.targets.delete(name);
      else this.targets.set(name, id);
    }
    this.namesById = undefined;
    this.version++;
    if (!transaction) return;
    transaction.hookArguments.bookmark_moved = "1";
    const location = keepsBookmarksInStore(this.repo) ? "store" : "plain";
    transaction.generate({ name: FILE, location, contents: () => this.format(), afterChangelog: true });
  }

  activate(name: string): void {
    if (!this.targets.has(name)) throw new Error(`cannot activate the missing bookmark ${name}`);
    this.repo.withWorkingCopyLock(() => this.repo.metadata.write(ACTIVE_FILE, name));
    this.activeName = name;
  }

  deactivate(): void {
    const { metadata } = this.repo;
    if (metadata.exists(ACTIVE_FILE)) this.repo.withWorkingCopyLock(() => metadata.remove(ACTIVE_FILE));
    this.activeName = undefined;
  }

  /** Stops recording as active a bookmark that has been deleted. */
  forgetMissingActive(): void {
    if (this.activeName === undefined || this.active !== undefined) return;
    this.repo.metadata.remove(ACTIVE_FILE);
    this.activeName = undefined;
  }

  format(): string {
    return this.entries()
      .map(([name, id]) => `${id} ${name}\n`)
      .join("");
  }
}
