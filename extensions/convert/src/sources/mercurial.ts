import {
  type Changeset,
  type CommitDate,
  type Config,
  HgError,
  isHgError,
  platform,
  type Repository,
  toText,
  type Ui,
} from "amalgam-hg";
import { asUnicode, type Commit, type Contents, type Source, type SourceFile } from "./source.ts";

export interface SourceRequest {
  readonly ui: Ui;
  readonly config: Config;
  /** As `--rev` and `--full` give them. */
  readonly revs: readonly string[];
  readonly full: boolean;
}

/** Mercurial's conversion keeps the time on the clock, and the zone to the minute. */
function inWholeMinutes({ time, offset }: CommitDate): CommitDate {
  const seconds = offset % 60;
  return { time: Math.floor(time) - seconds, offset: offset - seconds };
}

/** The heads to convert, and the changesets that count if not all of their ancestors do. */
function selection(
  repo: Repository,
  { config, revs }: SourceRequest,
): { heads: Changeset[]; chosen?: Changeset[] } {
  const [revset, start] = [config.string("convert", "hg.revs"), config.string("convert", "hg.startrev")];
  if (revset !== undefined) {
    if (revs.length > 0 || start !== undefined)
      throw new HgError("abort", "hg.revs cannot be combined with hg.startrev or --rev");
    const chosen = repo.revs(revset);
    return { heads: repo.query`heads(${chosen})`, chosen };
  }
  const heads = revs.length > 0 ? revs.map((name) => repo.lookup(name)) : repo.query`heads(all())`;
  if (start === undefined) return { heads };
  try {
    return { heads, chosen: repo.query`${repo.lookup(start)}::` };
  } catch (cause) {
    throw new HgError("abort", `${start} is not a valid start revision`, { cause });
  }
}

export class MercurialSource implements Source {
  private readonly selectedHeads: readonly Changeset[];
  private readonly chosen: ReadonlySet<string> | undefined;
  /** Files that `hg.ignoreerrors` has given up on. */
  private readonly unreadable = new Set<string>();

  constructor(
    private readonly repo: Repository,
    private readonly request: SourceRequest,
  ) {
    const { heads, chosen } = selection(repo, request);
    this.selectedHeads = heads;
    this.chosen = chosen && new Set(chosen.map(({ id }) => id));
  }

  heads(): string[] {
    return this.selectedHeads.filter((head) => this.counts(head)).map(({ id }) => id);
  }

  commit(id: string): Commit {
    const changeset = this.changeset(id);
    const { parents, extra } = changeset;
    return {
      id,
      parents: parents.filter((parent) => this.counts(parent)).map((parent) => parent.id),
      otherParents: parents.filter((parent) => !this.counts(parent)).map((parent) => parent.id),
      user: asUnicode(changeset.user),
      date: inWholeMinutes(changeset.date),
      message: asUnicode(changeset.message),
      extra: this.request.config.boolean("convert", "hg.saverev")
        ? { ...extra, convert_revision: id }
        : extra,
      phase: changeset.phase,
      changeset,
    };
  }

  contents(id: string): Contents {
    const changeset = this.changeset(id);
    const parents = changeset.parents.filter((parent) => this.counts(parent));
    const changed = new Set(this.changedPaths(id, 0));
    const files = new Map<string, SourceFile | null>();
    for (const path of this.request.full ? changeset.paths() : changed) {
      const file = changeset.file(path);
      const copySource =
        file && changed.has(path) ? this.unlessDamaged(path, () => file.copySource) : undefined;
      if (this.unreadable.has(path)) continue;
      const isCopy =
        copySource && !this.unreadable.has(copySource) && parents.some((parent) => parent.file(copySource));
      files.set(
        path,
        file ? { flag: file.flag, copySource: isCopy ? copySource : undefined, read: file.read } : null,
      );
    }
    return {
      files,
      isFromSecondParent(path) {
        const [own, second] = [changeset.file(path), parents[1]?.file(path)];
        return own !== undefined && second !== undefined && own.id === second.id && own.flag === second.flag;
      },
    };
  }

  changedPaths(id: string, parentIndex: number): string[] {
    const changeset = this.changeset(id);
    const parent =
      changeset.parents.filter((each) => this.counts(each))[parentIndex] ?? this.repo.nullChangeset;
    const { modified, added, removed } = changeset.changesSince(parent);
    return [...modified, ...added, ...removed].filter((path) => !this.unreadable.has(path));
  }

  resolve(hash: string): string | undefined {
    const found = this.repo.find(hash);
    return found?.hidden ? undefined : found?.id;
  }

  tags(): Map<string, string> {
    const { repo } = this;
    // Local tags, and those of extensions, are in no head's file.
    const lines = repo.query`heads(all())`.map((head) =>
      toText(head.file(".hgtags")?.read() ?? new Uint8Array()),
    );
    const tracked = new Set(
      lines
        .join("\n")
        .split("\n")
        .map((line) => asUnicode(line.slice(41).trim())),
    );
    const tagged = repo.query`tag()`.filter((changeset) => this.counts(changeset));
    return new Map(
      tagged.flatMap(({ id, tags }) =>
        tags.filter((name) => tracked.has(name)).map((name) => [name, id] as const),
      ),
    );
  }

  bookmarks(): Map<string, string> {
    const { bookmarks } = this.repo;
    return new Map(bookmarks.names().map((name) => [name, bookmarks.get(name)?.id ?? ""]));
  }

  /** The opposite map lets the result be converted back. A source that cannot be written does without. */
  converted(pairs: readonly (readonly [id: string, result: string])[]): void {
    const lines = pairs.map(([id, result]) => `${result} ${id}\n`).join("");
    try {
      platform.files.append(this.repo.metadata.pathOf("shamap"), lines);
    } catch (error) {
      if (!["EACCES", "EPERM", "EROFS"].includes(Object(error).code)) throw error;
    }
  }

  private counts({ id, rev }: Changeset): boolean {
    return rev >= 0 && (this.chosen?.has(id) ?? true);
  }

  private changeset(id: string): Changeset {
    const found = this.repo.find(id);
    if (!found) throw new HgError("abort", `unknown revision '${id}'`);
    return found;
  }

  private unlessDamaged<Result>(path: string, read: () => Result): Result | undefined {
    try {
      return read();
    } catch (error) {
      if (!isHgError(error) || !this.request.config.boolean("convert", "hg.ignoreerrors")) throw error;
      this.unreadable.add(path);
      this.request.ui.warn(`ignoring: ${error.message}\n`);
      return undefined;
    }
  }
}
