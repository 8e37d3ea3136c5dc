import type { Agent, IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import type { SecureContext } from "node:tls";
import { HgError, isHgError } from "@amalgam/base/errors";
import type { Chunks } from "@amalgam/base/streams/chunks";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import { MERCURIAL_VERSION, VERSION } from "@amalgam/base/version";
import { parseUrl, type Url } from "@amalgam/config/url";
import type { PeerContext } from "../peer.ts";
import { LARGEST_VALUE, sendChunks } from "../wire/socket.ts";
import { CookieJar } from "./cookies.ts";
import { Challenge, findLogin, type Login, withoutPassword, withoutSecrets } from "./credentials.ts";
import { addressOf, findProxy, openTunnel } from "./proxy.ts";
import { secure } from "./tls.ts";

export interface HttpRequest {
  readonly method?: string;
  readonly headers?: Readonly<Record<string, string>>;
  /** Makes the request a POST. It is read again if the server asks for a login. */
  readonly body?: { readonly length: number; read(): Chunks };
}

export interface HttpResponse {
  /** Where the answer came from, after any redirects. */
  readonly url: Url;
  readonly type: string | undefined;
  readonly body: AsyncIterable<Buffer>;
}

export class HttpStatusError extends HgError {
  constructor(
    readonly status: number,
    reason: string | undefined,
  ) {
    super("remote", `HTTP Error ${status}: ${reason}`);
  }
}

const LARGEST_HEADERS = 4 << 20;
const MOST_REDIRECTS = 10;
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];

function originOf(url: Url): string {
  return `${url.scheme}://${url.host?.toLowerCase()}:${addressOf(url).port}`;
}

function connectionError(error: unknown): unknown {
  if (isHgError(error) || !(error instanceof Error)) return error;
  const cause = error instanceof AggregateError ? error.errors[0] : error;
  const reason = isSystemError(cause)
    ? reasonOf(cause)
    : ((cause as { reason?: string }).reason ?? cause.message);
  return new HgError("remote", `error: ${reason}`, { cause });
}

/** The URL's own login goes along only within its origin, or from plain to secure HTTP on one host. */
function redirectTarget(from: Url, location: string): Url {
  const base = withoutSecrets(from);
  const to = URL.canParse(location, base) ? parseUrl(new URL(location, base).href) : undefined;
  if (to?.scheme !== "https" && (to?.scheme !== "http" || from.scheme === "https")) {
    throw new HgError(
      "remote",
      `refusing a redirect from ${from.scheme} to ${to?.scheme ?? "an invalid URL"}`,
    );
  }
  const isSameServer =
    originOf(to) === originOf(from) || (to.host === from.host && to.scheme !== from.scheme);
  return isSameServer && !to.user ? { ...to, user: from.user, password: from.password } : to;
}

function withoutLogin({ headers = {}, ...request }: HttpRequest): HttpRequest {
  const kept = Object.entries(headers).filter(([name]) => !/^(authorization|cookie)$/i.test(name));
  return { ...request, headers: Object.fromEntries(kept) };
}

async function* readBody(response: IncomingMessage): AsyncIterable<Buffer> {
  try {
    yield* response;
  } catch (cause) {
    throw isHgError(cause)
      ? cause
      : new HgError("remote", "HTTP request error (incomplete response)", {
          cause,
          hint: "this may be an intermittent network failure; if the error persists, consider contacting the network or server operator",
        });
  }
}

/** The whole of a response that is not a bundle. */
export async function readResponse({ body }: HttpResponse): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let length = 0;
  for await (const piece of body) {
    length += piece.length;
    if (length > LARGEST_VALUE) throw new HgError("remote", "HTTP response is too large");
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

/** Makes HTTP requests with the user's proxy, certificates and logins, and keeps connections open. */
export class HttpClient {
  private readonly agents = new Map<string, Agent>();
  private readonly secureContexts = new Map<string, SecureContext>();
  private readonly logins = new Map<string, { login: Login; challenge: Challenge }>();
  private cookies: { readonly jar: CookieJar | undefined } | undefined;

  constructor(private readonly context: Pick<PeerContext, "ui" | "config" | "insecure">) {}

  /** Throws unless the answer is a success. */
  async request(location: Url, request: HttpRequest = {}): Promise<HttpResponse> {
    let url = location;
    for (let count = 0; count <= MOST_REDIRECTS; count++) {
      const response = await this.sendWithLogin(
        url,
        originOf(url) === originOf(location) ? request : withoutLogin(request),
      );
      const { statusCode = 0, statusMessage, headers } = response;
      if (statusCode >= 200 && statusCode < 300)
        return { url, type: headers["content-type"], body: readBody(response) };
      response.destroy();
      if (statusCode === 401) throw new HgError("abort", "authorization failed");
      if (!REDIRECT_STATUSES.includes(statusCode) || !headers.location)
        throw new HttpStatusError(statusCode, statusMessage);
      url = redirectTarget(url, headers.location);
    }
    throw new HgError("remote", "too many HTTP redirects");
  }

  close(): void {
    for (const agent of this.agents.values()) agent.destroy();
  }

  /** In milliseconds, and 0 for none. */
  private get timeout(): number {
    return 1000 * (this.context.config.number("http", "timeout") ?? 0);
  }

  /** The login that a server has been given, if it asked for one. */
  loginAt(url: Url): Login | undefined {
    return this.logins.get(originOf(url))?.login;
  }

  private async sendWithLogin(url: Url, request: HttpRequest): Promise<IncomingMessage> {
    const response = await this.send(url, request);
    const challenge = response.statusCode === 401 && Challenge.parse(response.headers["www-authenticate"]);
    if (!challenge) return response;
    response.on("error", () => {}).resume();
    const login = this.logins.get(originOf(url))?.login ?? findLogin(this.context, url, challenge.realm);
    this.logins.set(originOf(url), { login, challenge });
    return this.send(url, request);
  }

  private send(
    url: Url,
    { headers, body, method = body ? "POST" : "GET" }: HttpRequest,
  ): Promise<IncomingMessage> {
    const http: typeof import("node:http") = require("node:http");
    const address = withoutPassword({ ...url, user: undefined, fragment: undefined });
    const [, host, target] = /^\w+:\/\/([^/]*)(.*)$/s.exec(address) ?? [];
    const proxy = url.scheme === "http" ? findProxy(this.context, url) : undefined;
    const allHeaders = { Host: host, ...this.identity(url, method, target), ...proxy?.headers, ...headers };
    this.context.ui.flush();
    return new Promise((resolve, reject) => {
      const request = http.request({
        agent: this.agentFor(url),
        method,
        path: proxy ? address : target,
        headers: allHeaders,
        // Mercurial takes replies that Node would not, such as lines that end in a bare line feed.
        insecureHTTPParser: true,
        maxHeaderSize: LARGEST_HEADERS,
      });
      // The agent clears the limit of a connection that it keeps.
      request.once("socket", (socket) => socket.setTimeout(this.timeout));
      let isAnswered = false;
      request.once("response", (response) => {
        isAnswered = true;
        this.cookies?.jar?.receive(url, response.headers["set-cookie"]);
        resolve(response);
      });
      request.on("error", (error) => {
        // A server may close a connection that we kept just as we use it again.
        const isStale = request.reusedSocket && !body && isSystemError(error, "ECONNRESET", "EPIPE");
        if (isStale && !isAnswered) resolve(this.send(url, { headers, method }));
        else reject(connectionError(error));
      });
      if (body) request.setHeader("Content-Length", body.length);
      sendChunks(request, body?.read() ?? []).then(() => request.end(), reject);
    });
  }

  private identity(url: Url, method: string, target: string): Record<string, string> {
    this.cookies ??= { jar: CookieJar.read(this.context) };
    const cookie = this.cookies.jar?.headerFor(url);
    const known = this.logins.get(originOf(url));
    return {
      // Some hosts tell Mercurial's clients from browsers by the start of this.
      "User-Agent": `mercurial/proto-1.0 (Mercurial ${MERCURIAL_VERSION}; Amalgam ${VERSION})`,
      ...(cookie && { Cookie: cookie }),
      ...(known && { Authorization: known.challenge.answer(known.login, method, target) }),
    };
  }

  private agentFor(url: Url): Agent {
    const http: typeof import("node:http") = require("node:http");
    let agent = this.agents.get(originOf(url));
    if (!agent) {
      agent = Object.assign(new http.Agent({ keepAlive: true }), {
        createConnection: (_: unknown, done: (error: unknown, socket?: Socket) => void) => {
          this.connect(url).then((socket) => done(null, socket), done);
        },
      });
      this.agents.set(originOf(url), agent);
    }
    return agent;
  }

  private async connect(url: Url): Promise<Socket> {
    const net: typeof import("node:net") = require("node:net");
    const { once }: typeof import("node:events") = require("node:events");
    const proxy = findProxy(this.context, url);
    const limit = (socket: Socket) =>
      socket
        .setTimeout(this.timeout)
        .on("timeout", () => socket.destroy(new HgError("remote", "error: timed out")));
    const connectDirectly = async () => {
      const { host, port } = proxy ?? addressOf(url);
      const socket = limit(net.connect({ host, port, noDelay: true }));
      await once(socket, "connect");
      return socket;
    };
    if (url.scheme === "http") return connectDirectly();
    const connectThrough = async () => {
      const socket = await connectDirectly();
      if (proxy) await openTunnel(socket, proxy, url);
      return socket;
    };
    return limit(await secure(this.context, url, connectThrough, this.secureContexts));
  }
}
