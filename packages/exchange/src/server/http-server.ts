import type { IncomingMessage, Server, ServerResponse } from "node:http";
import { formatDate } from "@amalgam/base/dates";
import { isHgError } from "@amalgam/base/errors";
import { percentDecode } from "@amalgam/base/percent-encoding";
import { splitOnce } from "@amalgam/base/strings";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { decodeForm } from "../wire/encoding.ts";
import { ERROR_TYPE } from "../wire/media-types.ts";
import { HttpRefusal } from "./access.ts";
import { type Route, sendText, wireRoute } from "./http-protocol.ts";
import type { Locate } from "./locations.ts";
import type { Pages } from "./pages.ts";

export interface OpenedRepository {
  readonly repo: WorkingRepository;
  /** What its extensions answer. */
  readonly route: Route;
  takeOutput(): string;
  close(): void;
}

export interface Site {
  readonly locate: Locate;
  /** Each request opens the repository anew, so that it sees one current state and shares nothing. */
  open(root: string): Promise<OpenedRepository>;
  readonly pages: Pages;
  logAccess(line: string): void;
  logError(line: string): void;
  /** The `Server` header. */
  readonly serverName?: string;
  /** PEM text with the certificate and its key, to serve HTTPS. */
  readonly certificate?: Buffer;
}

const TEXT_TYPE = "text/plain; charset=UTF-8";
/** A connection that carries nothing for this long is dropped. A slow one may take as long as it needs. */
const IDLE_MILLISECONDS = 10 * 60 * 1000;

function logPrefix({ socket }: IncomingMessage): string {
  const now = new Date();
  const date = { time: Math.floor(now.getTime() / 1000), offset: now.getTimezoneOffset() * 60 };
  return `${socket.remoteAddress} - - [${formatDate(date, "%d/%b/%Y %H:%M:%S")}]`;
}

function printable(text: string): string {
  return text.replace(
    /[\x00-\x1f\x7f]/g,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

function accessLine(request: IncomingMessage, status: number): string {
  const names = Object.keys(request.headers)
    .filter((name) => name.startsWith("x-hg"))
    .sort();
  const headers = names.map((name) => ` ${name}:${request.headers[name]}`).join("");
  const target = request.url?.replace(/^(\w+:\/\/)[^/]*@/, "$1");
  return printable(`"${request.method} ${target} HTTP/${request.httpVersion}" ${status} -${headers}`);
}

async function dispatch(site: Site, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const [target, queryText = ""] = splitOnce((request.url ?? "").replace(/^\w+:\/\/[^/]*/, ""), "?");
  const path = percentDecode(target).replace(/^\/+|\/+$/g, "");
  const place = site.locate(path);
  if (!place) return site.pages(request, response, path);
  const { repo, route, takeOutput, close } = await site.open(place.root);
  try {
    const visit = { request, response, repo, path: place.rest, query: decodeForm(queryText), takeOutput };
    if (!(await wireRoute(visit)) && !(await route(visit))) await site.pages(request, response, path, visit);
  } finally {
    close();
  }
}

/** Answers only once the request has been read, since a client that is still sending would see a broken pipe. */
async function sendFailure(
  request: IncomingMessage,
  response: ServerResponse,
  error: unknown,
): Promise<void> {
  const { finished }: typeof import("node:stream/promises") = require("node:stream/promises");
  if (response.headersSent) return void response.destroy();
  if (!request.complete) await finished(request.resume()).catch(() => {});
  if (isHgError(error)) return sendText(response, ERROR_TYPE, `${error.message}\n`);
  const { status, message } =
    error instanceof HttpRefusal ? error : { status: 500, message: "Internal Server Error" };
  Object.assign(response, { statusCode: status, statusMessage: message });
  sendText(response, TEXT_TYPE, `0\n${message}\n`);
}

/** A server for the wire protocol. Extensions' routes, and then the pages, get the requests that are not commands. */
export function createHttpServer(site: Site): Server {
  const handle = async (request: IncomingMessage, response: ServerResponse) => {
    const prefix = logPrefix(request);
    if (site.serverName) response.setHeader("Server", site.serverName);
    try {
      await dispatch(site, request, response);
    } catch (error) {
      if (!(error instanceof HttpRefusal)) {
        const reason = isHgError(error) || !(error instanceof Error) ? printable(String(error)) : error.stack;
        site.logError(`${prefix} failed to answer '${printable(request.url ?? "")}': ${reason}\n`);
      }
      await sendFailure(request, response, error);
    }
    site.logAccess(`${prefix} ${accessLine(request, response.statusCode)}\n`);
  };
  const options = {
    maxHeaderSize: 1 << 20,
    requestTimeout: 0,
    headersTimeout: 60_000,
    keepAliveTimeout: IDLE_MILLISECONDS,
    requireHostHeader: false,
  };
  const http: typeof import("node:http") = require("node:http");
  const https: typeof import("node:https") = require("node:https");
  const server = site.certificate
    ? https.createServer({ ...options, cert: site.certificate, key: site.certificate }, handle)
    : http.createServer(options, handle);
  server.maxHeadersCount = 0;
  return server.setTimeout(IDLE_MILLISECONDS);
}
