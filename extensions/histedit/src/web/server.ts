// A server for one person's one page. Only whoever first presents the token can use it.
import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { isHgError } from "amalgam-hg";
import { pageHtml } from "./page.ts";

const LOOPBACK = "127.0.0.1";
const LARGEST_REQUEST = 16 << 20;

/** Answers one call of the page. Calling `end` closes the server once the answer is sent. */
export type Handler = (name: string, request: Readonly<Record<string, unknown>>, end: () => void) => object;

class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const newSecret = () => randomBytes(24).toString("hex");

function isSame(given: unknown, secret: string | undefined): boolean {
  if (typeof given !== "string" || secret === undefined) return false;
  const [left, right] = [Buffer.from(given), Buffer.from(secret)];
  return left.length === right.length && timingSafeEqual(left, right);
}

async function readJson(request: IncomingMessage): Promise<Record<string, unknown>> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request) {
    size += chunk.length;
    if (size > LARGEST_REQUEST) throw new Refusal(413, "The request is too large.");
    chunks.push(chunk);
  }
  try {
    return { ...JSON.parse(Buffer.concat(chunks).toString()) };
  } catch {
    throw new Refusal(400, "The request is not JSON.");
  }
}

export class PlanServer {
  private readonly server = createServer((request, response) => this.respond(request, response));
  private token: string | undefined = newSecret();
  private readonly secret = newSecret();
  private host = "";
  private failure: unknown;

  constructor(private readonly handle: Handler) {}

  /** Gives the address to open. The token is in its fragment, which a browser sends nowhere. */
  async listen(): Promise<string> {
    await once(this.server.listen(0, LOOPBACK), "listening");
    this.host = `${LOOPBACK}:${(this.server.address() as AddressInfo).port}`;
    return `http://${this.host}/#${this.token}`;
  }

  async closed(): Promise<void> {
    await once(this.server, "close");
    if (this.failure) throw this.failure;
  }

  private async respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const nonce = newSecret();
    const policy = `default-src 'none'; connect-src 'self'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'`;
    const send = (status: number, type: string, body: string) =>
      response
        .writeHead(status, {
          "Content-Type": `${type}; charset=utf-8`,
          "Content-Security-Policy": `${policy}; frame-ancestors 'none'`,
          "X-Content-Type-Options": "nosniff",
          "Cache-Control": "no-store",
        })
        .end(body);
    const end = () => response.once("close", () => this.server.close().closeAllConnections());
    try {
      if (request.headers.host !== this.host) throw new Refusal(403, "Wrong Host.");
      if (request.method === "GET" && request.url === "/") send(200, "text/html", pageHtml(nonce));
      else send(200, "application/json", JSON.stringify(await this.answer(request, end)));
    } catch (error) {
      const isExpected = error instanceof Refusal || isHgError(error) || request.errored;
      if (!isExpected) {
        this.failure = error;
        end();
      }
      send(
        error instanceof Refusal ? error.status : isExpected ? 409 : 500,
        "text/plain",
        (error as Error).message,
      );
    }
  }

  private async answer(request: IncomingMessage, end: () => void): Promise<object> {
    if (request.method !== "POST") throw new Refusal(404, "Not found.");
    if (request.headers.origin !== `http://${this.host}`) throw new Refusal(403, "Wrong Origin.");
    const name = request.url?.slice(1) ?? "";
    if (name === "open") {
      const { token } = await readJson(request);
      if (!isSame(token, this.token)) throw new Refusal(403, "This link is wrong, or has been used already.");
      this.token = undefined;
      return { secret: this.secret };
    }
    if (!isSame(request.headers["x-secret"], this.secret)) {
      throw new Refusal(403, "Open the link that 'hg histedit --web' printed.");
    }
    return this.handle(name, await readJson(request), end);
  }
}
