import type { Socket } from "node:net";
import { HgError } from "@amalgam/base/errors";
import { parseUrl, type Url } from "@amalgam/config/url";
import type { PeerContext } from "../peer.ts";
import { basicAuthorization } from "./credentials.ts";

export interface ProxyServer {
  readonly host: string;
  readonly port: number;
  /** What identifies us to the proxy. */
  readonly headers: Readonly<Record<string, string>>;
}

/** The host and port to connect to. */
export function addressOf({ scheme, host, port }: Url): { host: string; port: number } {
  if (!host) throw new HgError("remote", "error: no host given");
  if (port && !/^\d+$/.test(port)) throw new HgError("remote", `error: nonnumeric port: '${port}'`);
  if (Number(port) > 65535) throw new HgError("remote", `error: port out of range: ${port}`);
  return {
    host: host.replace(/^\[(.*)\]$/, "$1"),
    port: port ? Number(port) : scheme === "https" ? 443 : 80,
  };
}

function isExempt({ ui, config }: Pick<PeerContext, "ui" | "config">, host: string): boolean {
  if (config.boolean("http_proxy", "always")) return false;
  const fromEnvironment = (ui.env.no_proxy ?? ui.env.NO_PROXY ?? "").split(",");
  return ["localhost", "127.0.0.1", "::1", ...config.list("http_proxy", "no"), ...fromEnvironment]
    .map((entry) =>
      entry
        .trim()
        .toLowerCase()
        .replace(/^\*?\./, ""),
    )
    .some((entry) => entry === "*" || entry === host || (entry !== "" && host.endsWith(`.${entry}`)));
}

export function findProxy(context: Pick<PeerContext, "ui" | "config">, url: Url): ProxyServer | undefined {
  const { config, ui } = context;
  const secureProxy = url.scheme === "https" ? ui.env.https_proxy || ui.env.HTTPS_PROXY : undefined;
  const location = config.string("http_proxy", "host") || ui.env.http_proxy || secureProxy;
  if (!location || isExempt(context, addressOf(url).host.toLowerCase())) return undefined;
  const proxy = parseUrl(/^https?:/.test(location) ? location : `http://${location}`);
  const user = proxy.user || config.string("http_proxy", "user");
  const password = (proxy.user ? proxy.password : config.string("http_proxy", "passwd")) ?? "";
  return {
    ...addressOf(proxy),
    headers: user ? { "Proxy-Authorization": basicAuthorization({ user, password }) } : {},
  };
}

/** Has the proxy carry a connection on to the URL's host. It sees none of what TLS then sends over it. */
export function openTunnel(socket: Socket, { headers }: ProxyServer, url: Url): Promise<void> {
  const { request }: typeof import("node:http") = require("node:http");
  const path = `${url.host}:${addressOf(url).port}`;
  return new Promise((resolve, reject) => {
    const connecting = request({
      method: "CONNECT",
      path,
      headers: { ...headers, Host: path, Connection: "keep-alive" },
      createConnection: () => socket,
      insecureHTTPParser: true,
    });
    connecting.once("error", reject);
    connecting.once("connect", ({ statusCode, statusMessage }) => {
      if (statusCode === 200) return resolve();
      socket.destroy();
      reject(new HgError("remote", `error: Tunnel connection failed: ${statusCode} ${statusMessage}`));
    });
    connecting.end();
  });
}
