import type { IncomingMessage } from "node:http";
import { hasEscapedBytes, toBytes, toText } from "@amalgam/base/bytes";
import { Encoding } from "@amalgam/base/encoding";
import { WORKING_REV } from "@amalgam/base/node-id";
import { basename } from "@amalgam/base/platform/paths";
import type { Config } from "@amalgam/config/config";
import { HttpRefusal } from "@amalgam/exchange/server/access";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { findRevision, LookupError } from "@amalgam/repo/names/lookup";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { WebSite } from "../hosting/web-site.ts";
import { MOST_CHANGESETS } from "../limits/limits.ts";
import { folderUrl, Links, originOf } from "../markup/links.ts";
import type { Address } from "./address.ts";

export function notInManifest(changeset: Changeset, path: string): HttpRefusal {
  return new HttpRefusal(404, `${path}@${changeset.id}: not found in manifest`);
}

/** One request for a page of one repository. Whatever a visitor names is looked up here. */
export class RepositoryVisit {
  /** The repository's settings, with those of an hgrc that belongs to another user. */
  readonly settings: Config;
  readonly links: Links;
  readonly name: string;

  /** @param mountPoint The repository's path under the site's root. */
  constructor(
    readonly site: WebSite,
    request: IncomingMessage,
    readonly repo: WorkingRepository,
    readonly mountPoint: string,
    readonly address: Address,
  ) {
    this.settings = repo.config.untrusted;
    const origin = originOf(request, this.settings.string("web", "baseurl"));
    this.links = new Links(origin, folderUrl(site.root, mountPoint));
    this.name = this.settings.string("web", "name", "") || mountPoint || basename(repo.root);
  }

  /** Secret and hidden changesets and the working copy are not. */
  isServed(rev: number): boolean {
    return rev !== WORKING_REV && !this.repo.visibility.excluded("served").has(rev);
  }

  /** One that is not served is as unknown as one that does not exist. */
  find(symbol: string): Changeset | undefined {
    const { repo } = this;
    try {
      const rev = findRevision(repo, repo.ui.encoding.toLocal(symbol));
      return rev !== undefined && this.isServed(rev) ? repo.changeset(rev) : undefined;
    } catch (error) {
      if (error instanceof LookupError) return undefined;
      throw error;
    }
  }

  /** The changeset that the URL names. */
  changeset(symbol = this.symbol): Changeset {
    const changeset = this.find(symbol);
    if (!changeset) throw new HttpRefusal(404, `unknown revision '${symbol}'`);
    return changeset;
  }

  /** The URL's own word for its revision. Links keep it, so that `tip` goes on meaning the tip. */
  get symbol(): string {
    return this.address.revision ?? "tip";
  }

  /** The file that the URL must name. Its log is found by this path, so it must not lead out of the store. */
  get path(): string {
    const { path } = this.address;
    if (path === "") throw new HttpRefusal(404, "file not given");
    if (/(^|\/)\.{0,2}(\/|$)/.test(path)) throw new HttpRefusal(404, `${path}: no such file`);
    return path;
  }

  /** How many changesets to list: `revcount`, or else an item of `[web]`. */
  count(item: "maxchanges" | "maxshortchanges"): number {
    const asked = this.address.query.revcount ?? "";
    const count = /^-?\d+$/.test(asked) ? Number(asked) : (this.settings.integer("web", item) ?? 1);
    return Math.max(1, Math.min(count, MOST_CHANGESETS));
  }

  /** A file with its keywords expanded. */
  contentsOf(changeset: Changeset, path: string): Buffer {
    return this.repo.workingCopy.filters.toShown(changeset, path);
  }

  /** Pages are UTF-8. What is not is taken to be in `web.encoding`, or else in Latin-1. */
  readable(contents: Buffer | string): string {
    const text = typeof contents === "string" ? contents : toText(contents);
    if (!hasEscapedBytes(text)) return text;
    const encoding = new Encoding(this.settings.string("web", "encoding", "UTF-8"));
    return encoding.isUtf8 ? toBytes(text).toString("latin1") : encoding.decode(text);
  }
}
