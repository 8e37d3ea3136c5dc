import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { extensionRoute } from "@amalgam/api/repository/http";
import { toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { appendFile, readFileIfExists } from "@amalgam/base/platform/files";
import { hostName, processorCount } from "@amalgam/base/platform/machine";
import { resolve } from "@amalgam/base/platform/paths";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import { Config, type Overrides } from "@amalgam/config/config";
import { readTrustedFile } from "@amalgam/config/load";
import type { OpenOptions, RepositorySession } from "@amalgam/dispatch/session/session";
import { answering, createHttpServer, type OpenedRepository } from "@amalgam/exchange/server/http-server";
import { locateAmong, locateOnly, mountsIn, underPrefix } from "@amalgam/exchange/server/locations";
import type { Mount } from "@amalgam/exchange/server/pages";
import { relayingTo } from "@amalgam/exchange/server/relay";
import { WorkerPool } from "@amalgam/exchange/server/worker-pool";
import { matchAll } from "@amalgam/match/matcher";
import { partsOf } from "../nested/parts.ts";
import { serveAsWorker, workerStarter } from "./http-workers.ts";
import type { ServeCall } from "./serve.ts";
import { isDetached, type RunningService, workerSocket } from "./service.ts";
import { shutDownOnSignal } from "./shutdown.ts";
import { requireRepository } from "./stdio.ts";

const SERVICE_PORTS: Readonly<Record<string, number>> = { http: 80, https: 443 };
const MOST_DEFAULT_WORKERS = 4;

/** The settings of `[web]` that the options give. */
function webOverrides({ options }: ServeCall): Overrides {
  const names = [
    "name",
    "address",
    "port",
    "prefix",
    "ipv6",
    "accesslog",
    "errorlog",
    "certificate",
  ] as const;
  return Object.fromEntries(
    names.filter((name) => options[name]).map((name) => [`web.${name}`, options[name]]),
  );
}

/** Where a log's lines go: to a file, or for `-` to one of our own streams. */
function openLog(
  call: ServeCall,
  file: string | undefined,
  stream: "write" | "warn",
): (text: string) => void {
  const { ui } = call;
  if (file && file !== "-") {
    const path = resolve(ui.cwd, file);
    appendFile(path, "");
    return (text) => appendFile(path, text);
  }
  return (text) => {
    if (isDetached(call)) return;
    ui[stream](text);
    ui.flush();
  };
}

async function openForRequest(
  call: ServeCall,
  root: string,
  settings: OpenOptions,
): Promise<OpenedRepository> {
  const printed: Uint8Array[] = [];
  const keep = (bytes: Uint8Array) => void printed.push(Buffer.from(bytes));
  const session = await call.session.openRepository(root, {
    streams: { out: keep, err: keep },
    ...settings,
  });
  const takeOutput = () => {
    session.ui.flush();
    return toText(Buffer.concat(printed.splice(0)));
  };
  session.repo.view = "served";
  return {
    repo: session.repo,
    route: extensionRoute(session.plugins.registry.routes, () => session.publicRepo),
    takeOutput,
    close() {
      // What no client was shown, such as the output of an `outgoing` hook, is for the operator.
      const rest = takeOutput();
      session.close();
      if (rest) openLog(call, undefined, "write")(rest);
    },
  };
}

function portOf(config: Config): number {
  const text = config.string("web", "port", "8000");
  const port = /^\d+$/.test(text) ? Number(text) : SERVICE_PORTS[text];
  if (typeof port !== "number" || port > 65535)
    throw new HgError("abort", `no port number associated with service '${text}'`);
  return port;
}

async function listen(server: Server, config: Config): Promise<AddressInfo> {
  const { lookup }: typeof import("node:dns/promises") = require("node:dns/promises");
  const { once }: typeof import("node:events") = require("node:events");
  const [address, port] = [config.string("web", "address", ""), portOf(config)];
  const family = config.boolean("web", "ipv6") || address.includes(":") ? 6 : 4;
  try {
    const host = address ? (await lookup(address, { family })).address : family === 6 ? "::" : "0.0.0.0";
    await once(server.listen(port, host), "listening");
  } catch (error) {
    if (!isSystemError(error)) throw error;
    throw new HgError("abort", `cannot start server at '${address}:${port}': ${reasonOf(error)}`);
  }
  return server.address() as AddressInfo;
}

function announce(
  { ui, options }: ServeCall,
  { address, port }: AddressInfo,
  scheme: string,
  prefix: string,
): void {
  if (Number(options.port) && !ui.verbose && !options.printUrl) return;
  const bound = address === "0.0.0.0" ? "*" : address.includes(":") ? `[${address}]` : address;
  const host = ["*", "[::]"].includes(bound)
    ? hostName()
    : ["127.0.0.1", "[::1]"].includes(bound)
      ? "localhost"
      : bound;
  const url = `${scheme}://${host}${port === SERVICE_PORTS[scheme] ? "" : `:${port}`}/${prefix && `${prefix}/`}`;
  ui.write(options.printUrl ? `${url}\n` : `listening at ${url} (bound to ${bound}:${port})\n`);
}

function readCertificate({ ui }: ServeCall, file: string | undefined): Buffer | undefined {
  const contents = file ? readFileIfExists(resolve(ui.cwd, file)) : undefined;
  if (file && !contents) throw new HgError("abort", `referenced certificate file (${file}) does not exist`);
  return contents;
}

/** The repositories of a `--web-conf` file, and the settings that it gives to them. */
function readSiteFile({ ui }: ServeCall, config: Config, file: string) {
  const path = resolve(ui.cwd, file);
  if (!readFileIfExists(path)) throw new HgError("abort", `config file ${file} not found!`);
  const own = new Config(config.surroundings);
  for (const target of [config, own]) readTrustedFile(target, path);
  const sections = own.sections().filter((section) => section !== "paths" && section !== "collections");
  const fallbacks = sections.flatMap((section) =>
    own.items(section).map(([name, value]) => [section, name, value] as const),
  );
  return { mounts: mountsIn(own, config), fallbacks };
}

function countOf(config: Config, name: string, least: number): number | undefined {
  const count = config.integer("web", name);
  if (count === undefined || count >= least) return count;
  throw new HgError("config", `web.${name} must be at least ${least}`);
}

/** Undefined where this process answers by itself, as it must inside another program. */
function poolFor(call: ServeCall, config: Config): WorkerPool | undefined {
  const count = countOf(config, "workers", 0) ?? Math.min(processorCount(), MOST_DEFAULT_WORKERS);
  const hasPool = count > 0 && call.session.request.isWholeProcess;
  return hasPool ? new WorkerPool(workerStarter(call, webOverrides(call)), count) : undefined;
}

/** The repository at the top, and the Mercurial repositories nested in its working copy under their paths. */
function nestedMounts(call: ServeCall): Mount[] {
  const { workingCopy } = requireRepository(call);
  const parts = partsOf(call.session as RepositorySession, workingCopy, matchAll(), { into: "all" });
  return parts.flatMap((part): Mount[] =>
    part.foreign ? [] : [{ name: part.prefix.slice(0, -1), folder: part.session.repo.root, reach: "one" }],
  );
}

export async function startHttpServer(call: ServeCall): Promise<RunningService> {
  const { once }: typeof import("node:events") = require("node:events");
  const siteFile = call.options.webConf || call.options.webdirConf;
  const config = (siteFile ? call.session.userConfig : call.config).copy();
  const site = siteFile ? readSiteFile(call, config, siteFile) : undefined;
  const mounts = call.options.subrepos ? nestedMounts(call) : site?.mounts;
  const locate = mounts ? locateAmong(mounts) : locateOnly(requireRepository(call).root);
  config.setAll(webOverrides(call));
  const prefix = config.string("web", "prefix", "").replace(/^\/+|\/+$/g, "");
  const socket = workerSocket(call);
  const front = {
    serverName: config.string("web", "server-header"),
    certificate: socket ? undefined : readCertificate(call, config.string("web", "certificate")),
    patienceMilliseconds: 1000 * (countOf(config, "timeout", 1) ?? 1),
  };
  const logs = {
    logAccess: socket ? () => {} : openLog(call, config.string("web", "accesslog"), "write"),
    logError: openLog(call, config.string("web", "errorlog"), "warn"),
  };
  const answerHere = async () => {
    const pages = await call.session.runtime.program.webPages(call.session, {
      config,
      prefix,
      mounts: site?.mounts,
    });
    const open = (root: string) =>
      openForRequest(call, root, { fallbacks: site?.fallbacks, config: webOverrides(call) });
    return answering({ locate: underPrefix(prefix, locate), open, pages }, logs, front);
  };
  if (socket) return serveAsWorker(socket, await answerHere());
  const pool = poolFor(call, config);
  const server = createHttpServer(front, pool ? relayingTo(pool, logs, front) : await answerHere());
  const address = await listen(server, config);
  await pool?.open();
  announce(call, address, front.certificate ? "https" : "http", prefix);
  if (!call.session.request.isWholeProcess) return { stopped: once(server, "close") };
  return { stopped: shutDownOnSignal(server, async () => pool?.close()) };
}
