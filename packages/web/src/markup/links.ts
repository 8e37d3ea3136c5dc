import type { IncomingMessage } from "node:http";
import { percentEncode } from "@amalgam/base/percent-encoding";

export type Parameters = Readonly<Record<string, string | number | undefined>>;

/** The URL path of a folder, with a slash at each end. */
export function folderUrl(...paths: readonly string[]): string {
  const segments = paths.flatMap((path) => path.split("/")).filter(Boolean);
  return `/${segments.map((segment) => `${percentEncode(segment)}/`).join("")}`;
}

export function queryString(parameters: Parameters): string {
  const pairs = Object.entries(parameters).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${percentEncode(String(value))}`,
  );
  return pairs.length > 0 ? `?${pairs.join("&")}` : "";
}

/** The scheme, host and port by which the client reached us, unless `web.baseurl` says otherwise. */
export function originOf(request: IncomingMessage, baseUrl: string | undefined): string {
  const configured = /^https?:\/\/[^/]+/.exec(baseUrl ?? "")?.[0];
  if (configured) return configured;
  const { host = "" } = request.headers;
  const isPlausible = /^([\w.-]+|\[[\da-f:.]+\])(:\d+)?$/i.test(host);
  const scheme = "encrypted" in request.socket ? "https" : "http";
  return `${scheme}://${isPlausible ? host : `localhost:${request.socket.localPort}`}`;
}

/** The URLs of one repository. */
export class Links {
  /** @param base The repository's URL path, with a slash at each end. */
  constructor(
    readonly origin: string,
    readonly base: string,
  ) {}

  to(command: string, revision?: string, path = "", parameters: Parameters = {}): string {
    const name = revision === undefined ? "" : `/${percentEncode(revision).replaceAll("/", "%252F")}`;
    return `${this.base}${command}${name}${path && `/${percentEncode(path)}`}${queryString(parameters)}`;
  }

  get home(): string {
    return this.origin + this.base;
  }
}
