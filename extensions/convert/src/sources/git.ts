import { compareText, type FileFlag, HgError } from "amalgam-hg";
import { commitReader } from "./git-commits.ts";
import { type Comparison, Git, ReadAhead, type TreeChange } from "./git-program.ts";
import { MODULES_FILE, Submodules } from "./git-submodules.ts";
import type { SourceRequest } from "./mercurial.ts";
import type { Commit, Contents, Source, SourceFile } from "./source.ts";

const FLAGS: Readonly<Record<string, FileFlag>> = { 100755: "x", 120000: "l" };
const [SUBMODULE, ABSENT] = ["160000", "000000"];
const COMMITS_AHEAD = 500;

function copyOptions({ config }: SourceRequest): string[] {
  const similarity = config.integer("convert", "git.similarity") ?? 0;
  if (similarity < 0 || similarity > 100) throw new HgError("abort", "similarity must be between 0 and 100");
  if (similarity === 0) return [];
  const harder = config.boolean("convert", "git.findcopiesharder") ? ["--find-copies-harder"] : [];
  return [`-C${similarity}%`, ...harder, `-l${config.integer("convert", "git.renamelimit")}`];
}

/** A merge lists what differs from any parent. A later parent's copy counts, but not its rename of a file that is listed. */
function changesByPath(lists: readonly (readonly TreeChange[])[]): Map<string, TreeChange> {
  const changes = new Map<string, TreeChange>();
  for (const change of lists.flat()) {
    const { kind, path, source } = change;
    if (kind === "R" && source && !changes.has(source))
      changes.set(source, { ...change, kind: "D", mode: ABSENT, path: source, source: undefined });
    if (!changes.has(path) || kind === "C") changes.set(path, change);
  }
  return changes;
}

export class GitSource implements Source {
  private readonly git: Git;
  private readonly copyOptions: readonly string[];
  private readonly readCommit: ReturnType<typeof commitReader>;
  private readonly submodules: Submodules | undefined;
  private readonly commits = new Map<string, Commit>();
  private commitObjects: ReadAhead;
  private blobs: ReadAhead;
  private coming: readonly string[] = [];
  private isWanted = (_path: string) => true;
  /** For each of the next commits, its changes from each parent. */
  private compared = new Map<string, TreeChange[][]>();

  constructor(
    folder: string,
    private readonly request: SourceRequest,
  ) {
    const { ui, config } = request;
    if (request.full) throw new HgError("abort", "convert from git does not support --full");
    this.git = new Git(ui, folder);
    this.copyOptions = copyOptions(request);
    this.readCommit = commitReader(config);
    this.submodules = config.boolean("convert", "git.skipsubmodules")
      ? undefined
      : new Submodules(ui, this.git);
    this.commitObjects = this.blobs = new ReadAhead(this.git, []);
  }

  heads(): string[] {
    const { git, request } = this;
    const named = (name: string) =>
      git.lines(`retrieve git head "${name}"`, [
        "rev-parse",
        "--verify",
        "--end-of-options",
        `${name}^{commit}`,
      ]);
    const heads =
      request.revs.length > 0
        ? request.revs.flatMap(named)
        : git.lines("retrieve git heads", ["rev-parse", "--branches", "--remotes"]);
    // If the history is damaged, the commit that cannot be read is reported when it is reached.
    const all = git.attempt(
      "rev-list",
      ...(request.revs.length > 0 ? heads : ["--branches", "--remotes"]),
      "--",
    );
    this.commitObjects = new ReadAhead(git, all?.match(/\w+/g) ?? []);
    return heads;
  }

  commit(id: string): Commit {
    const commit = this.commits.get(id) ?? this.readCommit(id, this.commitObjects.read(id, "commit"));
    this.commits.set(id, commit);
    return commit;
  }

  expect(ids: readonly string[], isWanted: (path: string) => boolean): void {
    this.coming = ids;
    this.isWanted = isWanted;
  }

  contents(id: string): Contents {
    const changes = changesByPath(this.comparisonsOf(id));
    const { blobs, submodules } = this;
    const files = new Map<string, SourceFile | null>();
    const isFile = (mode: string) => mode !== SUBMODULE && mode !== ABSENT;
    for (const { path, oldMode, mode, blob, kind, source } of changes.values()) {
      if (path === MODULES_FILE) continue;
      const copySource = kind === "R" && source === MODULES_FILE ? undefined : source;
      if (isFile(mode))
        files.set(path, { flag: FLAGS[mode] ?? "", copySource, read: () => blobs.read(blob, "blob") });
      else if (isFile(oldMode)) files.set(path, null);
    }
    const list = changes.get(MODULES_FILE);
    if (
      submodules &&
      (list || [...changes.values()].some(({ oldMode, mode }) => [oldMode, mode].includes(SUBMODULE)))
    ) {
      const made = list?.mode === ABSENT ? undefined : submodules.filesAt(id);
      if (list) files.set(".hgsub", made?.list ?? null);
      files.set(".hgsubstate", made?.state ?? null);
    }
    return { files, isFromSecondParent: () => false };
  }

  changedPaths(id: string, parentIndex: number): string[] {
    return this.comparisonsOf(id)[parentIndex].flatMap(({ kind, path, source }) =>
      kind === "R" && source ? [source, path] : path,
    );
  }

  tags(): Map<string, string> {
    // The line of an annotated tag is followed by one for what it points to.
    return new Map(
      this.references().flatMap(([name, id]) => {
        const [, tag] = /^refs\/tags\/(.*?)(\^\{\})?$/s.exec(name) ?? [];
        return tag ? [[tag, id]] : [];
      }),
    );
  }

  bookmarks(): Map<string, string> {
    const prefix = this.request.config.string("convert", "git.remoteprefix");
    return new Map(
      this.references().flatMap(([name, id]) => {
        const [, local, remote] = /^refs\/(?:heads\/(.*)|remotes\/origin\/(?!HEAD$)(.*))$/s.exec(name) ?? [];
        return local || remote ? [[local ?? `${prefix}/${remote}`, id]] : [];
      }),
    );
  }

  private references(): [name: string, id: string][] {
    const listing = this.git.attempt("show-ref", "--dereference") ?? "";
    return Array.from(listing.matchAll(/(\w+) ([^\n]+)/g), ([, id, name]) => [name, id]);
  }

  private comparisonsOf(id: string): TreeChange[][] {
    if (!this.compared.has(id)) {
      const start = this.coming.indexOf(id);
      this.compare(start < 0 ? [id] : this.coming.slice(start, start + COMMITS_AHEAD));
    }
    return this.compared.get(id) ?? [];
  }

  private compare(ids: readonly string[]): void {
    const pairs = ids.flatMap((id): Comparison[] => {
      const { parents } = this.commit(id);
      return parents.length > 0 ? parents.map((parent) => [id, parent]) : [[id]];
    });
    const lists = this.git.compare(pairs, this.copyOptions);
    this.compared = new Map(ids.map((id) => [id, []]));
    for (const [index, [id]] of pairs.entries()) this.compared.get(id)?.push(lists[index]);
    const wanted = [...this.compared.values()].flatMap((own) =>
      own
        .flat()
        .filter(({ path, mode }) => mode !== SUBMODULE && mode !== ABSENT && this.isWanted(path))
        .sort((left, right) => compareText(left.path, right.path)),
    );
    this.blobs = new ReadAhead(
      this.git,
      wanted.map(({ blob }) => blob),
    );
  }
}
