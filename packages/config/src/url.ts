// Mercurial's URLs are looser than the web's: any local path is one, a host may hold anything, and a
// path that starts with a second slash is absolute.
import { HgError } from "@amalgam/base/errors";
import { percentDecode, percentEncode } from "@amalgam/base/percent-encoding";
import { fromUrlPath, hasDrive } from "@amalgam/base/platform/paths";
import { splitOnce } from "@amalgam/base/strings";

/** A location in pieces, with escapes undone (except in the query). A plain path has no scheme. */
export interface Url {
  readonly scheme?: string;
  readonly user?: string;
  readonly password?: string;
  readonly host?: string;
  readonly port?: string;
  /** After a host, without the slash that follows it. */
  readonly path: string;
  readonly query?: string;
  readonly fragment?: string;
}

const SAFE_IN_NAMES = "!~*'()+";
const SAFE_IN_PATHS = `${SAFE_IN_NAMES}/:\\`;

export function hasScheme(location: string): boolean {
  return /^[a-zA-Z0-9+.-]+:/.test(location) && !hasDrive(location);
}

function decoded(text: string | undefined): string | undefined {
  return text && percentDecode(text);
}

function parseAuthority(authority: string): Pick<Url, "user" | "password" | "host" | "port"> {
  const at = authority.lastIndexOf("@");
  const [user, password] = at < 0 ? [] : splitOnce(authority.slice(0, at), ":");
  const address = authority.slice(at + 1);
  const colon = /^\[.*\]$/s.test(address) ? -1 : address.lastIndexOf(":");
  return {
    user: decoded(user),
    password: decoded(password),
    host: decoded(colon < 0 ? address : address.slice(0, colon)) || undefined,
    port: colon < 0 ? undefined : decoded(address.slice(colon + 1)),
  };
}

/** @param literal Whether `#` and `?` are ordinary characters of the path. */
export function parseUrl(location: string, { literal = false } = {}): Url {
  const [base, fragment] = literal ? [location] : splitOnce(location, "#");
  if (!hasScheme(base)) return { path: base, fragment };
  const [scheme, rest = ""] = splitOnce(base, ":");
  if (scheme === "bundle") return { scheme, path: rest.replace(/^\/\//, ""), fragment };
  const [target, query] = literal ? [rest] : splitOnce(rest, "?");
  const common = { scheme, query: query || undefined, fragment: decoded(fragment) };
  if (!target.startsWith("//")) return { ...common, path: percentDecode(target) };
  const [authority, path] = splitOnce(target.slice(2), "/");
  if (authority === "") return { ...common, path: path === undefined ? "" : `/${percentDecode(path)}` };
  const url = { ...common, ...parseAuthority(authority), path: percentDecode(path ?? "") };
  if (scheme === "file" && url.host && !["localhost", "127.0.0.1", "[::1]"].includes(url.host)) {
    throw new HgError("abort", "file:// URLs can only refer to localhost");
  }
  return url;
}

export function formatUrl({ scheme, user, password, host, port, path, query, fragment }: Url): string {
  if (scheme === undefined || scheme === "bundle") {
    return (scheme ? "bundle:" : "") + path + (fragment ? `#${fragment}` : "");
  }
  let text = `${scheme}:`;
  if (user || password || host || path === "" || path.startsWith("/")) text += "//";
  if (user) text += percentEncode(user, SAFE_IN_NAMES);
  if (password) text += `:${percentEncode(password, SAFE_IN_NAMES)}`;
  if (user || password) text += "@";
  if (host) text += /^\[.*\]$/s.test(host) ? host : percentEncode(host);
  if (port) text += `:${percentEncode(port)}`;
  text += (host ? "/" : "") + percentEncode(path, SAFE_IN_PATHS);
  if (query) text += `?${query}`;
  return fragment === undefined ? text : `${text}#${percentEncode(fragment, SAFE_IN_PATHS)}`;
}

/** The location as it may be shown. */
export function hidePassword(location: string): string {
  const url = parseUrl(location);
  return formatUrl({ ...url, password: url.password && "***" });
}

/** The path that a plain, `file:` or `bundle:` location names. Any other location is given back whole. */
export function localPath(location: string): string {
  const { scheme, host, path } = parseUrl(location, { literal: true });
  if (scheme === "file") return fromUrlPath(host ? `/${path}` : path);
  return scheme === "bundle" ? path : location;
}

export function isLocal(location: string): boolean {
  const { scheme } = parseUrl(location);
  return scheme === undefined || scheme === "file" || scheme === "bundle";
}
