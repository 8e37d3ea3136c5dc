import type { IncomingMessage, RequestListener, Server, ServerResponse } from "node:http";
import { formatDate } from "@amalgam/base/dates";
import { isHgError } from "@amalgam/base/errors";
import { percentDecode } from "@amalgam/base/percent-encoding";
import { splitOnce } from "@amalgam/base/strings";
import { isSystemError } from "@amalgam/base/system-errors";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { decodeForm } from "../wire/encoding.ts";
import { ERROR_TYPE } from "../wire/media-types.ts";
import { HttpRefusal } from "./access.ts";
import { type Route, sendText, wireRoute } from "./http-protocol.ts";
import type { Locate } from "./locations.ts";
import type { Pages } from "./pages.ts";
import { chooseServedView } from "./served-view.ts";
import { limitSlowClient } from "./slow-clients.ts";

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
}

export interface Logs {
  logAccess(line: string): void;
  logError(line: string): void;
}

/** How the server meets its clients. */
export interface Front {
  /** The `Server` header. */
  readonly serverName?: string;
  /** PEM text with the certificate and its key, to serve HTTPS. */
  readonly certificate?: Buffer;
  /** How long a client may keep the server waiting in the middle of a request. */
  readonly patienceMilliseconds: number;
}

const TEXT_TYPE = "text/plain; charset=UTF-8";
/** Between two requests. Mercurial keeps its connection while it asks for a password, or makes a bundle. */
const IDLE_MILLISECONDS = 10 * 60 * 1000;
const LONGEST_HEADERS_MILLISECONDS = 60_000;
const MOST_CONNECTIONS = 1000;
const PARSING = { maxHeaderSize: 1 << 20, requestTimeout: 0, requireHostHeader: false };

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
    chooseServedView(repo, "web");
    if (!(await wireRoute(visit)) && !(await route(visit))) await site.pages(request, response, path, visit);
  } finally {
    close();
  }
}

/** Answers only once the request has been read, since a client that is still sending would see a broken pipe. */
export async function sendFailure(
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

export function logAnswer(logs: Logs, request: IncomingMessage, status: number): void {
  logs.logAccess(`${logPrefix(request)} ${accessLine(request, status)}\n`);
}

export function logFailure(logs: Logs, request: IncomingMessage, error: unknown): void {
  if (error instanceof HttpRefusal) return;
  const isExpected = isHgError(error) || isSystemError(error) || !(error instanceof Error);
  const reason = isExpected ? printable(String(error)) : error.stack;
  logs.logError(`${logPrefix(request)} failed to answer '${printable(request.url ?? "")}': ${reason}\n`);
}

/** Answers the wire protocol. Extensions' routes, and then the pages, get the requests that are not commands. */
export function answering(site: Site, logs: Logs, { serverName }: Front): RequestListener {
  return async (request, response) => {
    // Node forgets the address of a client that has gone, unless it was asked before.
    void request.socket.remoteAddress;
    if (serverName) response.setHeader("Server", serverName);
    try {
      await dispatch(site, request, response);
    } catch (error) {
      logFailure(logs, request, error);
      await sendFailure(request, response, error);
    }
    logAnswer(logs, request, response.statusCode);
  };
}

export function createHttpServer(
  { certificate, patienceMilliseconds }: Front,
  answer: RequestListener,
): Server {
  const headersTimeout = Math.min(patienceMilliseconds, LONGEST_HEADERS_MILLISECONDS);
  const options = {
    ...PARSING,
    headersTimeout,
    connectionsCheckingInterval: Math.ceil(headersTimeout / 4),
    keepAliveTimeout: IDLE_MILLISECONDS,
  };
  const handle: RequestListener = (request, response) => {
    limitSlowClient(request, response, patienceMilliseconds);
    answer(request, response);
  };
  const http: typeof import("node:http") = require("node:http");
  const https: typeof import("node:https") = require("node:https");
  const server = certificate
    ? https.createServer({ ...options, cert: certificate, key: certificate }, handle)
    : http.createServer(options, handle);
  return Object.assign(server, { maxHeadersCount: 0, maxConnections: MOST_CONNECTIONS });
}

/** Its one client is the server that listens, which holds the real ones to their limits. */
export function createWorkerServer(answer: RequestListener): Server {
  const http: typeof import("node:http") = require("node:http");
  const options = {
    ...PARSING,
    maxHeaderSize: 2 * PARSING.maxHeaderSize,
    headersTimeout: 0,
    keepAliveTimeout: 0,
  };
  return Object.assign(http.createServer(options, answer), { maxHeadersCount: 0 });
}
