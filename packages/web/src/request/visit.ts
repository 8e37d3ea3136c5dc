import type { IncomingMessage } from "node:http";
import { hasEscapedBytes, toBytes, toText } from "@amalgam/base/bytes";
import { Encoding } from "@amalgam/base/encoding";
import { WORKING_REV } from "@amalgam/base/node-id";
import { basename } from "@amalgam/base/platform/paths";
import type { Config } from "@amalgam/config/config";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { findRevision, LookupError } from "@amalgam/repo/names/lookup";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { WebSite } from "../hosting/web-site.ts";
import { MOST_CHANGESETS } from "../limits/limits.ts";
import { folderUrl, Links, originOf } from "../markup/links.ts";
import type { Address } from "./address.ts";
import { ExplainedRefusal, MissingFile, UnknownRevision } from "./refusals.ts";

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
      if (!(error instanceof LookupError)) throw error;
      const candidates = this.withHashStart(symbol, 2);
      return candidates.length === 1 ? candidates[0] : undefined;
    }
  }

  /** The newest served changesets whose hashes start with the text. */
  withHashStart(text: string, most: number): Changeset[] {
    if (!/^[0-9a-f]{1,40}$/i.test(text)) return [];
    return this.repo.changelog
      .revsWithPrefix(text.toLowerCase())
      .filter((rev) => rev >= 0 && this.isServed(rev))
      .sort((left, right) => right - left)
      .slice(0, most)
      .map((rev) => this.repo.changeset(rev));
  }

  /** For links: the name, if a URL can hold it and no other kind of name hides it, or else the hash. */
  symbolFor(changeset: Changeset, name = this.symbol): string {
    const isUsable = !/^\.\.?$|%2F|:|^-?\d+$/.test(name) && this.find(name)?.id === changeset.id;
    return isUsable && !changeset.id.startsWith(name) ? name : changeset.shortId;
  }

  /** The changeset that the URL names. */
  changeset(symbol = this.symbol): Changeset {
    const changeset = this.find(symbol);
    if (!changeset) throw new UnknownRevision(symbol);
    return changeset;
  }

  /** The URL's own word for its revision. Links keep it, so that `tip` goes on meaning the tip. */
  get symbol(): string {
    return this.address.revision ?? "tip";
  }

  /** A file's log is found by its path, which therefore must not lead out of the store. */
  isFilePath(path: string): boolean {
    return !/(^|\/)\.{0,2}(\/|$)/.test(path);
  }

  /** The file that the URL must name. */
  get path(): string {
    const { path } = this.address;
    if (path === "")
      throw new ExplainedRefusal(
        404,
        "file not given",
        "This page is about one file, but the address names none. Choose it under Files.",
      );
    if (!this.isFilePath(path)) throw new MissingFile(this.changeset(), path, `${path}: no such file`);
    if (!this.repo.store.hasHistoryOf(path) && !this.changeset().manifest.hasDirectory(path))
      throw new ExplainedRefusal(
        404,
        `${path}: outside the narrow clone`,
        "This repository is a narrow clone, and does not have the contents of this file.",
      );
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
