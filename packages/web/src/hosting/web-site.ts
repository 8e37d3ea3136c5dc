import { sha1 } from "@amalgam/base/node-id";
import { percentDecode } from "@amalgam/base/percent-encoding";
import type { Config } from "@amalgam/config/config";
import type { Session } from "@amalgam/dispatch/session/session";
import type { Publication } from "@amalgam/exchange/server/pages";
import { TimeLimiter } from "../limits/time-limit.ts";
import { Highlighter } from "../markup/highlight.ts";
import { folderUrl } from "../markup/links.ts";
import { CODE_STYLES } from "../styles/code.ts";
import { HISTORY_STYLES } from "../styles/history.ts";
import { LAYOUT_STYLES } from "../styles/layout.ts";
import { ICON, THEME_STYLES } from "../styles/theme.ts";
import { Catalog } from "./catalog.ts";

export interface Asset {
  /** Under the site's root. It has a hash of the text, so a browser may keep it for good. */
  readonly path: string;
  readonly type: string;
  readonly text: string;
}

function asset(extension: string, type: string, text: string): Asset {
  return { path: `static/amalgam-${sha1(text).slice(0, 10)}.${extension}`, type, text };
}

/** What the requests to one server share. None of it refers to an open repository. */
export class WebSite {
  readonly config: Config;
  /** Undefined when one repository is served. */
  readonly catalog: Catalog | undefined;
  readonly limiter = new TimeLimiter();
  readonly highlighter = new Highlighter(this.limiter);
  readonly icon = asset("svg", "image/svg+xml", ICON);
  readonly stylesheet = asset(
    "css",
    "text/css; charset=UTF-8",
    THEME_STYLES + LAYOUT_STYLES + HISTORY_STYLES + CODE_STYLES,
  );
  readonly assets = [this.icon, this.stylesheet];
  /** The URL path of the site as browsers know it, which a proxy may have changed. */
  readonly root: string;
  private readonly prefix: string;

  constructor(
    readonly session: Session,
    { config, prefix, mounts }: Publication,
  ) {
    this.config = config;
    this.prefix = prefix;
    this.catalog = mounts && new Catalog(config, mounts);
    const published = mounts && /^https?:\/\/[^/]+(.*)/.exec(config.string("web", "baseurl") ?? "")?.[1];
    this.root = published === undefined ? prefix : percentDecode(published);
  }

  /** Undefined for a path outside the site. */
  withoutPrefix(path: string): string | undefined {
    if (this.prefix === "") return path;
    return `${path}/`.startsWith(`${this.prefix}/`) ? path.slice(this.prefix.length + 1) : undefined;
  }

  /** The part of a path that names the repository, given the part that does not. */
  mountPoint(path: string, rest: string): string {
    const segments = path.split("/").filter(Boolean);
    return segments.slice(0, segments.length - rest.split("/").filter(Boolean).length).join("/");
  }

  urlOf({ path }: Asset): string {
    return folderUrl(this.root) + path;
  }
}
