import { asBuffer, toBytes } from "@amalgam/base/bytes";
import type { Chunks } from "@amalgam/base/streams/chunks";
import { splitOnce } from "@amalgam/base/strings";
import { parseUrl } from "@amalgam/config/url";
import { HttpClient as Client } from "@amalgam/exchange/http/client";
import { checkAccess, HttpRefusal } from "@amalgam/exchange/server/access";
import type { Route, Visit } from "@amalgam/exchange/server/http-protocol";
import { sendChunks } from "@amalgam/exchange/wire/socket";
import type { HttpClient, WebRequest, WebResponse, WebRoute } from "../interfaces/http.ts";
import type { Repository } from "../interfaces/repository.ts";
import type { RepositoryContext } from "./context.ts";

function* buffersOf(pieces: Iterable<Uint8Array>): Chunks {
  for (const piece of pieces) yield asBuffer(piece);
}

export async function withHttpClient<Result>(
  context: RepositoryContext,
  use: (client: HttpClient) => Promise<Result>,
): Promise<Result> {
  const client = new Client({
    ui: context.ui,
    config: context.config,
    insecure: context.commandLine.includes("--insecure"),
  });
  const request: HttpClient["request"] = async (url, { body, ...rest } = {}) => {
    const upload = body && { length: body.length, read: () => buffersOf(body.read()) };
    return (await client.request(parseUrl(url), { ...rest, body: upload })).body;
  };
  try {
    return await use({ request });
  } finally {
    client.close();
  }
}

function webRequestOf({ request, repo, path, query }: Visit, publicRepo: Repository): WebRequest {
  const isSecure = "encrypted" in request.socket;
  const segments = splitOnce(request.url ?? "", "?")[0]
    .split("/")
    .filter(Boolean);
  const mount = segments.slice(0, segments.length - path.split("/").length);
  const origin = repo.config.string("web", "baseurl")?.match(/^https?:\/\/[^/]+/)?.[0];
  return {
    repo: publicRepo,
    method: request.method ?? "GET",
    repositoryUrl: [origin ?? `${isSecure ? "https" : "http"}://${request.headers.host}`, ...mount].join("/"),
    path,
    query,
    headers: Object.fromEntries(
      Object.entries(request.headers).map(([name, value]) => [name, value?.toString()]),
    ),
    // Stopping early must not close the connection, which still has to carry the answer.
    body: request.iterator({ destroyOnReturn: false }),
    pushRefusal(): WebResponse | undefined {
      try {
        return void checkAccess(repo.config, { method: "POST", isSecure }, "push");
      } catch (error) {
        if (error instanceof HttpRefusal) return { status: error.status, body: `${error.message}\n` };
        throw error;
      }
    },
  };
}

/** The routes that a repository's extensions add, as one. */
export function extensionRoute(routes: readonly WebRoute[], publicRepo: () => Repository): Route {
  return async (visit) => {
    const { request, response, repo, path } = visit;
    const route = routes.find((candidate) => `${path}/`.startsWith(`${candidate.path}/`));
    if (!route) return false;
    checkAccess(repo.config, { method: request.method, isSecure: false }, "pull");
    const { status, headers, body = "" } = await route.handle(webRequestOf(visit, publicRepo()));
    // A client that is still sending would see a broken pipe instead of the answer.
    for await (const _ of request.iterator({ destroyOnReturn: false }));
    response.writeHead(status, {
      "Content-Type": "text/plain; charset=UTF-8",
      "X-Content-Type-Options": "nosniff",
      ...headers,
    });
    if (await sendChunks(response, typeof body === "string" ? [toBytes(body)] : buffersOf(body)))
      response.end();
    return true;
  };
}
