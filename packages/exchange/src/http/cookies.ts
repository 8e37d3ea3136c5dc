// The cookies of `auth.cookiefile`, and those that servers set while a command runs. The file is never written.
//
// It is in Netscape's format: a line for each cookie, with tabs between its domain, whether subdomains count, its path,
// whether it needs TLS, its expiry in seconds, its name and its value.
import { toByteString, toText } from "@amalgam/base/bytes";
import { expandPath } from "@amalgam/base/platform/expand-path";
import { readFile } from "@amalgam/base/platform/files";
import { resolve } from "@amalgam/base/platform/paths";
import { splitLines, splitOnce } from "@amalgam/base/strings";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import type { Url } from "@amalgam/config/url";
import type { PeerContext } from "../peer.ts";

interface Cookie {
  readonly domain: string;
  readonly coversSubdomains: boolean;
  readonly path: string;
  readonly isSecure: boolean;
  /** In milliseconds. */
  readonly expiry: number;
  readonly name: string;
  readonly value: string;
}

function parseLine(line: string): Cookie | [] {
  const fields = toByteString(line)
    .replace(/^#HttpOnly_/, "")
    .split("\t");
  if (fields.length !== 7 || fields[0].startsWith("#")) return [];
  const [domain, subdomains, path, secure, expiry, name, value] = fields;
  return {
    domain: domain.replace(/^\./, "").toLowerCase(),
    coversSubdomains: subdomains === "TRUE",
    isSecure: secure === "TRUE",
    expiry: Number(expiry) * 1000 || Infinity,
    ...{ path, name, value },
  };
}

/** A cookie that a server sets goes back to that host alone, whatever domain it names. */
function parseHeader(header: string, url: Url): Cookie {
  const [[name, value = ""], ...rest] = header.split(";").map((item) => splitOnce(item.trim(), "="));
  const attributes = new Map(rest.map(([key, text = ""]) => [key.toLowerCase(), text]));
  const expiry = attributes.has("max-age")
    ? Date.now() + 1000 * Number(attributes.get("max-age"))
    : Date.parse(attributes.get("expires") ?? "");
  return {
    domain: url.host?.toLowerCase() ?? "",
    coversSubdomains: false,
    path: attributes.get("path") || `/${url.path ?? ""}`.replace(/\/[^/]*$/, ""),
    isSecure: attributes.has("secure"),
    expiry: Number.isNaN(expiry) ? Infinity : expiry,
    ...{ name, value },
  };
}

function isFor({ domain, coversSubdomains, path, isSecure, expiry }: Cookie, url: Url): boolean {
  const host = url.host?.toLowerCase() ?? "";
  const isForHost =
    [host, `${host}.local`].includes(domain) || (coversSubdomains && host.endsWith(`.${domain}`));
  const isUnderPath = `/${url.path ?? ""}/`.startsWith(path.replace(/\/?$/, "/"));
  return isForHost && isUnderPath && expiry > Date.now() && (!isSecure || url.scheme === "https");
}

export class CookieJar {
  private constructor(private cookies: readonly Cookie[]) {}

  /** Undefined without a file, and then no cookie is kept. */
  static read({ ui, config }: Pick<PeerContext, "ui" | "config">): CookieJar | undefined {
    const file = config.string("auth", "cookiefile");
    if (!file) return undefined;
    const path = expandPath(file, ui.env);
    try {
      return new CookieJar(splitLines(toText(readFile(resolve(ui.cwd, path)))).flatMap(parseLine));
    } catch (error) {
      if (!isSystemError(error)) throw error;
      ui.warn(`(error loading cookie file ${path}: ${reasonOf(error)}; continuing without cookies)\n`);
      return undefined;
    }
  }

  /** The value of `Cookie` for a request. */
  headerFor(url: Url): string {
    const matching = this.cookies.filter((cookie) => isFor(cookie, url));
    return matching.map(({ name, value }) => `${name}=${value}`).join("; ");
  }

  /** Takes in the `Set-Cookie` headers of an answer. */
  receive(url: Url, headers: readonly string[] = []): void {
    for (const cookie of headers.map((header) => parseHeader(header, url))) {
      const isReplaced = (old: Cookie) =>
        old.name === cookie.name && old.path === cookie.path && isFor(old, url);
      this.cookies = [...this.cookies.filter((old) => !isReplaced(old)), cookie];
    }
  }
}
