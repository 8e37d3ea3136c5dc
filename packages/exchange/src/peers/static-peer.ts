// A repository that a plain web server offers as files. What a request needs is copied to a temporary folder.

import { HgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import { Directory } from "@amalgam/base/platform/directory";
import { makeTemporaryFolder, temporaryRoot } from "@amalgam/base/platform/temporary";
import { type Chunks, readFileChunks } from "@amalgam/base/streams/chunks";
import { parseUrl, type Url } from "@amalgam/config/url";
import { LocalRepository } from "@amalgam/repo/repository/local-repository";
import { readLayout } from "@amalgam/repo/storage/layout";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { checkStoredPath } from "@amalgam/store/changegroup/add";
import { checkRequirements, TREE_REQUIREMENT } from "@amalgam/store/layout/requirements";
import { folderRevlogName, foldersOf } from "@amalgam/store/manifest/trees";
import { changedPaths } from "@amalgam/store/recovery/rebuild-fncache";
import { HttpClient, HttpStatusError } from "../http/client.ts";
import { withoutPassword, withoutSecrets } from "../http/credentials.ts";
import type { BundleRequest, Peer, PeerContext } from "../peer.ts";
import { selectionFor } from "../server/bundle-for.ts";
import { LocalPeer } from "./local-peer.ts";

class Mirror {
  readonly folder: Directory;
  private readonly client: HttpClient;
  private readonly found = new Map<string, boolean>();

  constructor(
    context: PeerContext,
    private readonly base: Url,
  ) {
    this.client = new HttpClient(context);
    this.folder = new Directory(makeTemporaryFolder(temporaryRoot(), "hg-static-"));
  }

  /** Copies a file under `.hg` once, and gives whether the server has it. */
  async fetch(name: string): Promise<boolean> {
    const known = this.found.get(name);
    if (known !== undefined) return known;
    const path = `${this.base.path.replace(/\/+$/, "")}/.hg/${name}`.replace(/^\//, "");
    const response = await this.client.request({ ...this.base, path }).catch((error) => {
      if (error instanceof HttpStatusError && error.status === 404) return undefined;
      throw error;
    });
    for await (const chunk of response?.body ?? []) this.folder.append(`.hg/${name}`, chunk);
    this.found.set(name, response !== undefined);
    return response !== undefined;
  }

  async fetchRevlog({ requirements, store }: RepositoryStorage, name: string): Promise<void> {
    const [index, data] = [".i", ".d"].map(
      (suffix) => (requirements.has("store") ? "store/" : "") + store.files.encode(name + suffix),
    );
    if (!(await this.fetch(index))) return;
    // The lowest bit of the second byte says that the index holds the data too.
    const [start] = readFileChunks(this.folder.pathOf(`.hg/${index}`), 2);
    if (start && (start[1] & 1) === 0) await this.fetch(data);
  }

  close(): void {
    this.client.close();
    this.folder.removeTree("");
  }
}

class StaticPeer extends LocalPeer {
  override readonly local = undefined;

  constructor(
    private readonly mirror: Mirror,
    repo: WorkingRepository,
    url: string,
  ) {
    super(repo, url, () => mirror.close());
  }

  override async lookup(symbol: string): Promise<NodeId> {
    for (const name of ["00manifest", "data/.hgtags"]) await this.mirror.fetchRevlog(this.repo, name);
    if (this.repo.requirements.has(TREE_REQUIREMENT)) await this.fetchFolders();
    return super.lookup(symbol);
  }

  /** A changeset may name the revision of a folder in which it changes nothing, so all are needed. */
  private async fetchFolders(): Promise<void> {
    const { repo, mirror } = this;
    for (const folder of foldersOf(changedPaths(repo.store, repo.ui))) {
      checkStoredPath(repo.store, folder);
      await mirror.fetchRevlog(repo, folderRevlogName(folder));
    }
  }

  override async getBundle(request: BundleRequest): Promise<Chunks> {
    const { repo, mirror } = this;
    const revs = request.changegroup === false ? [] : selectionFor(repo, request).revs;
    if (revs.length > 0) await mirror.fetchRevlog(repo, "00manifest");
    const paths = new Set(revs.flatMap((rev) => repo.changelog.entry(rev).files));
    for (const path of paths) {
      checkStoredPath(repo.store, path);
      await mirror.fetchRevlog(repo, `data/${path}`);
    }
    if (repo.requirements.has(TREE_REQUIREMENT)) await this.fetchFolders();
    return super.getBundle(request);
  }
}

async function openMirror(context: PeerContext, mirror: Mirror, url: Url): Promise<WorkingRepository> {
  const { ui, config } = context;
  const requirements = (await mirror.fetch("requires"))
    ? (mirror.folder.readTextIfExists(".hg/requires") ?? "")
    : "";
  if (!/^revlogv1$|^share-safe$/m.test(requirements) || /shared$/m.test(requirements)) {
    throw new HgError("abort", `'${withoutSecrets(url)}' does not appear to be an hg repository`);
  }
  if (requirements.includes("share-safe")) await mirror.fetch("store/requires");
  const layout = readLayout(mirror.folder.path);
  checkRequirements(layout.requirements, context.requirements);
  const repo = new LocalRepository(layout, { ui, config: config.copy(), scratch: true });
  repo.config.set("phases", "publish", true);
  const store = layout.requirements.has("store") ? "store/" : "";
  await mirror.fetch(`${layout.requirements.has("bookmarksinstore") ? store : ""}bookmarks`);
  // The changelog comes before the other revlogs, so that they have all that it names.
  await mirror.fetchRevlog(repo, "00changelog");
  for (const name of ["phaseroots", "obsstore"]) await mirror.fetch(store + name);
  return repo;
}

export async function openStaticPeer(context: PeerContext, location: string): Promise<Peer> {
  const url = parseUrl(location.slice("static-".length));
  const mirror = new Mirror(context, url);
  try {
    return new StaticPeer(mirror, await openMirror(context, mirror, url), withoutPassword(url));
  } catch (error) {
    mirror.close();
    throw error;
  }
}
