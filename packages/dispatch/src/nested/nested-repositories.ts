// The repositories inside one working copy: opening, making and filling those that are Mercurial's.
import type { NestedEntry, Nesting, NestingProvider } from "@amalgam/api/interfaces/nesting";
import type { Repository } from "@amalgam/api/interfaces/repository";
import { HgError, isHgError } from "@amalgam/base/errors";
import { NULL_ID } from "@amalgam/base/node-id";
import { lstatIfExists, readFileIfExists } from "@amalgam/base/platform/files";
import { dirname, resolve } from "@amalgam/base/platform/paths";
import { pullPaths, pushLocation, pushPaths } from "@amalgam/config/paths";
import { isLocal, localPath } from "@amalgam/config/url";
import { membersAt } from "@amalgam/repo/archive/archive";
import { outerTree } from "@amalgam/repo/history/nested-entries";
import type { NestedTree } from "@amalgam/repo/history/services";
import { createRepository } from "@amalgam/repo/repository/create";
import type { LocalRepository } from "@amalgam/repo/repository/local-repository";
import { mercurialCheckout } from "@amalgam/repo/repository/nested-checkout";
import { createShare } from "@amalgam/repo/repository/share";
import { isRepositoryRoot } from "@amalgam/repo/storage/layout";
import {
  isAbsoluteSource,
  isUnchangedSinceSent,
  joinSource,
  noteAsSent,
  withoutPassword,
} from "./sources.ts";
import { transfer } from "./transfer.ts";

/** Where a nested repository lies. */
export interface Placement {
  readonly prefix: string;
  locate(push: boolean): string | undefined;
}

export interface OuterSession<Inner> {
  readonly repo: LocalRepository;
  readonly publicRepo: Repository;
  readonly placement: Placement | undefined;
  /** The location that the running command exchanges with, which stands in for the default one. */
  exchangesWith: string | undefined;
  openInner(root: string, placement: Placement): Inner;
  close(): void;
}

/** The failures of these kinds name their own cause, or are no failures. */
const UNPLACED = ["remote", "intervention", "canceled", "config", "parse"];
/** These say where already, or follow a line that does. */
const PLACED = /subrepository "|^no suitable response/;
const INHERITED = ["quiet", "verbose", "debug", "interactive", "forcemerge"];

export class NestedRepositories<Inner extends OuterSession<Inner>> {
  readonly nesting: Nesting;
  readonly prefix: string;
  private readonly opened = new Map<string, { readonly stamp: string; readonly session: Inner }>();

  constructor(
    private readonly outer: OuterSession<Inner>,
    provider: NestingProvider,
  ) {
    this.prefix = outer.placement?.prefix ?? "";
    this.nesting = provider.open(outer.publicRepo, {
      prefix: this.prefix,
      workingCopy: outerTree(outer.repo.workingCopy),
      locate: (source) => this.locate(source),
      audit: (path) => this.audit(path),
      within: (path, action) => this.within(path, action),
      mercurial: (entry) =>
        mercurialCheckout(entry, {
          open: () => this.open(entry)?.repo,
          create: () => this.create(entry).repo,
          fetch: (wanted) => this.fetch(wanted),
        }),
    });
  }

  /** Undefined if there is no repository. It stays open as long as the outer one. */
  open(entry: NestedEntry): Inner | undefined {
    const { repo } = this.outer;
    this.audit(entry.path);
    const root = this.rootOf(entry);
    if (!isRepositoryRoot(root)) return undefined;
    const stamp = [
      entry.source,
      ...["hgrc", "requires"].map((name) => readFileIfExists(`${root}/.hg/${name}`)),
    ];
    let known = this.opened.get(entry.path);
    if (known?.stamp !== stamp.join("\0")) {
      known?.session.close();
      const placement = {
        prefix: `${this.prefix}${entry.path}/`,
        locate: (push: boolean) => this.locate(entry.source, push),
      };
      known = { stamp: stamp.join("\0"), session: this.outer.openInner(root, placement) };
      this.opened.set(entry.path, known);
    }
    const inner = known.session.repo;
    if (!inner.locks.holds("workingCopy")) {
      inner.refresh();
      inner.workingCopyInUse?.refresh();
    }
    for (const name of INHERITED.filter(
      (each) => repo.config.has("ui", each) || inner.config.has("ui", each),
    ))
      inner.config.set("ui", name, repo.config.string("ui", name));
    return known.session;
  }

  /** A server finds no secret or hidden revision. */
  treeOf(entry: NestedEntry, revision: string | undefined): NestedTree | undefined {
    const repo = this.open(entry)?.repo;
    if (!repo || (revision && !repo.has(revision, repo.view === "served" ? "served" : "all")))
      return undefined;
    const tree = revision ? repo.changeset(revision) : repo.workingCopy;
    return {
      tree,
      show: (paths, decode) => membersAt(repo, tree, paths, { decode }),
      realName: (path) => repo.workingCopy.standIns?.pathOf(path) ?? path,
    };
  }

  locate(source: string, push = false): string | undefined {
    if (isAbsoluteSource(source)) return source;
    const outer = this.outer.placement ? this.outer.placement.locate(push) : this.ownLocation(push);
    return outer === undefined ? undefined : joinSource(outer, source);
  }

  requireLocation({ source }: NestedEntry, push = false): string {
    const location = this.locate(source, push);
    if (location === undefined) throw new HgError("abort", "default path for subrepository not found");
    return location;
  }

  /** Adds to an error which nested repository it comes from, also if the action is asynchronous. */
  within<Result>(path: string, action: () => Result): Result {
    const rethrow = (error: unknown): never => {
      if (!isHgError(error) || UNPLACED.includes(error.kind) || PLACED.test(error.message)) throw error;
      const message = `${error.message} (in subrepository "${this.prefix}${path}")`;
      throw new HgError("abort", message, { hint: error.hint, cause: error });
    };
    try {
      const result = action();
      return result instanceof Promise ? (result.catch(rethrow) as Result) : result;
    } catch (error) {
      return rethrow(error);
    }
  }

  close(): void {
    for (const { session } of this.opened.values()) session.close();
    this.opened.clear();
  }

  private rootOf({ path }: Pick<NestedEntry, "path">): string {
    return this.outer.repo.workingCopy.files.pathOf(path);
  }

  private audit(path: string): void {
    const { files } = this.outer.repo.workingCopy;
    files.auditor.forget();
    files.audit(path);
    if (lstatIfExists(this.rootOf({ path }))?.isSymbolicLink())
      throw new HgError("abort", `subrepo '${path}' traverses symbolic link`);
  }

  private ownLocation(push: boolean): string | undefined {
    const { repo, exchangesWith } = this.outer;
    const has = (name: string) => repo.config.has("paths", name);
    if (exchangesWith) return exchangesWith;
    if (push && (has("default") || has("default-push"))) return pushLocation(pushPaths(repo)[0]);
    if (has("default")) return pullPaths(repo)[0].location;
    return repo.isShare ? dirname(repo.sharedMetadata.path) : undefined;
  }

  private create(entry: NestedEntry): Inner {
    const existing = this.open(entry);
    if (existing) return existing;
    createRepository(this.rootOf(entry), this.outer.repo.config);
    return this.adopt(entry);
  }

  /** Tells a new repository where it comes from. */
  private adopt(entry: NestedEntry): Inner {
    const { cwd } = this.outer.repo.ui;
    const [pull, push] = [false, true].map((isPush) => {
      const location = this.locate(entry.source, isPush);
      if (location && isLocal(location)) return resolve(cwd, localPath(location));
      return location && withoutPassword(location);
    });
    const line = (name: string, value?: string) =>
      value ? `${name} = ${value.replace(/\r\n?|\n/g, "\n ")}\n` : "";
    const hgrc = `[paths]\n${line("default", pull)}${line("default-push", push === pull ? undefined : push)}`;
    this.reopen(entry).repo.metadata.write("hgrc", hgrc);
    return this.reopen(entry);
  }

  private reopen(entry: NestedEntry): Inner {
    const session = this.open(entry);
    if (!session) throw new HgError("abort", `repository ${this.rootOf(entry)} not found`);
    return session;
  }

  /** A share's nested repositories are shares too, of those in the working copy that it was made from. */
  private share(entry: NestedEntry): boolean {
    const { repo } = this.outer;
    const from = resolve(dirname(repo.sharedMetadata.path), entry.path);
    if (!repo.isShare || !isLocal(entry.source) || !isRepositoryRoot(from)) return false;
    repo.ui.status(`sharing subrepo ${this.prefix}${entry.path} from ${from}\n`);
    const source = this.outer.openInner(from, { prefix: "", locate: () => undefined });
    try {
      createShare(source.repo, this.rootOf(entry));
    } finally {
      source.close();
    }
    return true;
  }

  private fetch(entry: NestedEntry): void {
    const { ui, config, isShare } = this.outer.repo;
    const revision = entry.revision || NULL_ID;
    const before = this.open(entry)?.repo;
    // A share has to be made at once, since a repository cannot become one later.
    if (before ? before.has(revision, "all") : revision === NULL_ID && !isShare) return;
    const location = this.requireLocation(entry);
    const isNew = !before || before.changelog.length === 0;
    const wasSent = isNew || isUnchangedSinceSent(before, withoutPassword(location));
    const isShared = !before && this.share(entry);
    if (!isShared) {
      ui.status(
        `${isNew ? "cloning" : "pulling"} subrepo ${this.prefix}${entry.path} from ${withoutPassword(location)}\n`,
      );
      // The outer repository's own hgrc may be what says how to reach the server.
      const access = ["auth", "hostsecurity", "hostfingerprints", "http_proxy"].flatMap((section) =>
        config.items(section).map(([name, value]) => [`${section}.${name}`, value]),
      );
      for (const name of ["ssh", "remotecmd"])
        if (config.has("ui", name)) access.push([`ui.${name}`, config.string("ui", name, "")]);
      const settings = { ...Object.fromEntries(access), ...config.fromCommandLine() };
      transfer(ui, { location, root: this.rootOf(entry), settings });
    }
    const { repo } = before ? this.reopen(entry) : this.adopt(entry);
    if (wasSent) noteAsSent(repo, withoutPassword(location));
  }
}
