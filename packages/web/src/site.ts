// The way in: from a request to its command, and from the command's views to an answer.
import type { IncomingMessage, ServerResponse } from "node:http";
import { isHgError } from "@amalgam/base/errors";
import type { Session } from "@amalgam/dispatch/session/session";
import { HttpRefusal, mayRead } from "@amalgam/exchange/server/access";
import type { Visit } from "@amalgam/exchange/server/http-protocol";
import type { Pages, Publication } from "@amalgam/exchange/server/pages";
import { viewsFor } from "./commands.ts";
import { WebSite } from "./hosting/web-site.ts";
import { MILLISECONDS } from "./limits/limits.ts";
import type { Html } from "./markup/html.ts";
import { failurePage } from "./pages/failure.ts";
import { indexViews } from "./pages/index.ts";
import { renderFeed } from "./parts/feeds.ts";
import { repositoryDocument, siteDocument } from "./parts/layout.ts";
import { parseAddress, queryOf, type Style, styleNamed } from "./request/address.ts";
import { ExplainedRefusal, UnknownRepository } from "./request/refusals.ts";
import { Reply } from "./request/reply.ts";
import type { Download, Page, Views } from "./request/views.ts";
import { RepositoryVisit } from "./request/visit.ts";

/** One request, and how it is to be answered. */
interface Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly reply: Reply;
  readonly style: Style;
  /** Only for a visitor who may read the repository. */
  readonly visit?: RepositoryVisit;
  frame(page: Page): Html;
}

/** Works out the view that was asked for. What it gives sends that. */
function prepare({ reply, style, visit, frame }: Exchange, views: Views): () => Promise<void> {
  const sendRaw = (content: string | Download) => () =>
    typeof content === "string" ? reply.text(content) : reply.content(content);
  if (views.download) return sendRaw(views.download());
  if (style === "raw" && views.raw) return sendRaw(views.raw());
  if ((style === "atom" || style === "rss") && views.feed && visit)
    return sendRaw(renderFeed(visit, style, views.feed()));
  if (style === "json" && views.json) return reply.json.bind(reply, views.json());
  const elsewhere = style === "html" && views.redirect?.();
  if (elsewhere) return () => reply.redirect(elsewhere);
  if (style === "html" && views.html) return reply.page.bind(reply, frame(views.html()));
  throw new HttpRefusal(404, `this page has no ${style} style`);
}

function sendFailure(
  site: WebSite,
  { response, reply, style, visit, frame }: Exchange,
  refusal: HttpRefusal,
) {
  const { status, message } = refusal;
  response.statusCode = status;
  for (const header of ["Content-Disposition", "ETag"]) response.removeHeader(header);
  if (style === "json") return reply.json({ error: message });
  return style === "html"
    ? reply.page(frame(failurePage(site, visit, refusal)))
    : reply.text(`\nerror: ${message}\n`);
}

async function answer(site: WebSite, exchange: Exchange, findViews: () => Views | Promise<Views>) {
  const { finished }: typeof import("node:stream/promises") = require("node:stream/promises");
  const { request, response } = exchange;
  try {
    // A client that is still sending would see a broken pipe instead of the answer.
    if (request.method === "POST") await finished(request.resume());
    const views = await findViews();
    if (request.method !== "GET" && request.method !== "HEAD") {
      response.setHeader("Allow", "GET, HEAD");
      throw new HttpRefusal(405, "pages can only be read");
    }
    await site.limiter.enforce(MILLISECONDS.answer, () => prepare(exchange, views))();
  } catch (error) {
    if (response.headersSent) throw error;
    if (error instanceof HttpRefusal) return sendFailure(site, exchange, error);
    const cause = isHgError(error) ? error.message : "the server's error log has the cause";
    await sendFailure(site, exchange, new HttpRefusal(500, cause));
    await finished(response).catch(() => {});
    throw error;
  }
}

function answerInRepository(site: WebSite, path: string, { request, response, repo, path: rest }: Visit) {
  const settings = repo.config.untrusted;
  const address = parseAddress(rest, queryOf(request), settings.string("web", "style"));
  const visit = new RepositoryVisit(site, request, repo, site.mountPoint(path, rest), address);
  const isReader = mayRead(repo.config);
  const frame = (page: Page) => (isReader ? repositoryDocument(visit, page) : siteDocument(site, "", page));
  const reply = new Reply(request, response, settings);
  const exchange = {
    request,
    response,
    reply,
    style: address.style,
    visit: isReader ? visit : undefined,
    frame,
  };
  return answer(site, exchange, () => {
    if (!isReader)
      throw new ExplainedRefusal(
        401,
        "read not authorized",
        "This repository is closed to visitors. Ask its owner for access.",
      );
    return viewsFor(visit);
  });
}

function answerOutside(site: WebSite, request: IncomingMessage, response: ServerResponse, folder?: string) {
  const query = queryOf(request);
  const reply = new Reply(request, response, site.config);
  const style = styleNamed(query.style ?? site.config.string("web", "style"));
  const frame = (page: Page) => siteDocument(site, response.statusCode === 200 ? (folder ?? "") : "", page);
  return answer(site, { request, response, reply, style, frame }, () => {
    if (folder === undefined || query.cmd !== undefined) throw new UnknownRepository();
    return indexViews(site, folder, query);
  });
}

export function createPages(session: Session, publication: Publication): Pages {
  const site = new WebSite(session, publication);
  return (request, response, wholePath, visit) => {
    const path = site.withoutPrefix(wholePath);
    const asset = site.assets.find((candidate) => candidate.path === path);
    if (asset) return new Reply(request, response, site.config).asset(asset.type, asset.text);
    return visit ? answerInRepository(site, path ?? "", visit) : answerOutside(site, request, response, path);
  };
}
