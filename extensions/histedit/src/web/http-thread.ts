// The page's HTTP server has a thread of its own, so that it can say what the command is doing while that is busy or
// waits for an answer in the terminal. It tells the news itself, and hands every other call on to the command.
import type { IncomingMessage, ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { News, Refusal } from "./protocol.ts";

export interface ThreadData {
  /** With `NONCE` wherever a response's nonce goes. */
  readonly html: string;
  readonly secret: string;
  /** Opens the page once. Other users of the machine can see it among the browser's arguments. */
  readonly launchToken: string;
  readonly news: News;
}

export type Reply = { readonly body: object } | { readonly status: number; readonly refusal: Refusal };

export type ToThread =
  | { readonly kind: "news"; readonly news: Partial<News> }
  | { readonly kind: "reply"; readonly call: number; readonly reply: Reply }
  | { readonly kind: "close" };

export type FromThread =
  | { readonly kind: "listening"; readonly host: string }
  | { readonly kind: "watchers"; readonly count: number }
  | {
      readonly kind: "call";
      readonly call: number;
      readonly name: string;
      readonly request: Readonly<Record<string, unknown>>;
    };

interface Loader {
  (name: "node:crypto"): typeof import("node:crypto");
  (name: "node:http"): typeof import("node:http");
  (name: "node:worker_threads"): typeof import("node:worker_threads");
}

/** The thread gets this function's source, so it must use nothing from outside itself. */
export function httpThread(load: Loader): void {
  const LARGEST_REQUEST = 16 << 20;
  const { randomBytes, timingSafeEqual } = load("node:crypto");
  const { parentPort, workerData } = load("node:worker_threads");
  const { html, secret }: ThreadData = workerData;
  let { news, launchToken }: { news: News; launchToken?: string } = workerData;
  let [host, calls] = ["", 0];
  const watchers = new Set<ServerResponse>();
  const waiting = new Map<number, (reply: Reply) => void>();
  const tell = (message: FromThread) => parentPort?.postMessage(message);
  const refuse = (status: number, message: string): Reply => ({ status, refusal: { message } });

  function isSame(given: unknown, expected: string | undefined): boolean {
    if (typeof given !== "string" || expected === undefined) return false;
    const [left, right] = [Buffer.from(given), Buffer.from(expected)];
    return left.length === right.length && timingSafeEqual(left, right);
  }

  function begin(response: ServerResponse, status: number, type: string, nonce?: string): ServerResponse {
    const allowed =
      nonce && `connect-src 'self'; img-src data:; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'; `;
    return response.writeHead(status, {
      "Content-Type": `${type}; charset=utf-8`,
      "Content-Security-Policy": `default-src 'none'; ${allowed ?? ""}frame-ancestors 'none'`,
      "X-Content-Type-Options": "nosniff",
      "Cache-Control": "no-store",
    });
  }

  function watch(response: ServerResponse): undefined {
    begin(response, 200, "application/x-ndjson").write(`${JSON.stringify(news)}\n`);
    tell({ kind: "watchers", count: watchers.add(response).size });
    response.once("close", () => {
      watchers.delete(response);
      tell({ kind: "watchers", count: watchers.size });
    });
  }

  /** Gives undefined if it has begun the response itself. */
  async function answer(incoming: IncomingMessage, response: ServerResponse): Promise<Reply | undefined> {
    const { method, url = "", headers } = incoming;
    if (headers.host !== host) return refuse(403, "Wrong Host.");
    if (method === "GET" && url === "/") {
      const nonce = randomBytes(24).toString("hex");
      begin(response, 200, "text/html", nonce).end(html.replaceAll('nonce="NONCE"', `nonce="${nonce}"`));
      return undefined;
    }
    if (method !== "POST") return refuse(404, "Not found.");
    if (headers.origin !== `http://${host}`) return refuse(403, "Wrong Origin.");
    const name = url.slice(1);
    if (name !== "open" && !isSame(headers["x-secret"], secret))
      return refuse(403, "Open the link that 'hg histedit --web' printed.");

    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of incoming) {
      size += chunk.length;
      if (size > LARGEST_REQUEST) return refuse(413, "The request is too large.");
      chunks.push(chunk);
    }
    const request = { ...JSON.parse(Buffer.concat(chunks).toString()) };
    if (name === "watch") return watch(response);
    if (name === "open") {
      if (isSame(request.token, launchToken)) launchToken = undefined;
      else if (!isSame(request.token, secret))
        return refuse(403, "Open the link that 'hg histedit --web' printed.");
      return { body: { secret } };
    }
    if (news.state.name === "applying" || news.state.name === "terminal")
      return refuse(409, "the plan is being applied, and only Ctrl-C in the terminal can stop it");
    const call = calls++;
    tell({ kind: "call", call, name, request });
    return new Promise((resolve) => waiting.set(call, resolve));
  }

  const server = load("node:http").createServer(async (incoming, response) => {
    const reply = await answer(incoming, response).catch(() => refuse(400, "The request is not JSON."));
    if (!reply) return;
    if ("body" in reply) begin(response, 200, "application/json").end(JSON.stringify(reply.body));
    else if (incoming.headers.accept === "application/json")
      begin(response, reply.status, "application/json").end(JSON.stringify(reply.refusal));
    else begin(response, reply.status, "text/plain").end(reply.refusal.message);
  });

  function close(): void {
    for (const resolve of waiting.values()) resolve(refuse(409, "the command has ended"));
    for (const watcher of watchers) watcher.end();
    parentPort?.unref();
    // The last replies are written first. A browser's spare connections are not waited for.
    setImmediate(() => server.close());
    setTimeout(() => server.closeAllConnections(), 200).unref();
  }

  parentPort?.on("message", (message: ToThread) => {
    if (message.kind === "close") close();
    else if (message.kind === "reply") {
      waiting.get(message.call)?.(message.reply);
      waiting.delete(message.call);
    } else {
      news = { ...news, ...message.news };
      for (const watcher of watchers) watcher.write(`${JSON.stringify(message.news)}\n`);
    }
  });
  server.listen(0, "127.0.0.1", () => {
    host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
    tell({ kind: "listening", host });
  });
}
