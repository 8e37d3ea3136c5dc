// The wire protocol over HTTP: `?cmd=NAME` at a repository's URL.

import type { IncomingMessage, ServerResponse } from "node:http";
import { toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { type Chunks, concatenate } from "@amalgam/base/streams/chunks";
import { type Engine, isEngine, loadCompressor } from "@amalgam/base/streams/engines";
import { splitWords } from "@amalgam/base/strings";
import type { Config } from "@amalgam/config/config";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { Capabilities } from "../peer.ts";
import { decodeForm } from "../wire/encoding.ts";
import { acceptedEngines, ERROR_TYPE, FRAMED_TYPE, PLAIN_TYPE } from "../wire/media-types.ts";
import { SocketReader, sendChunks } from "../wire/socket.ts";
import { Spool } from "../wire/spool.ts";
import { checkAccess, HttpRefusal } from "./access.ts";
import { type Answer, answerCommand, type Client, signatureOf } from "./commands.ts";
import { chooseServedView } from "./served-view.ts";

/** One request to one repository. */
export interface Visit {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly repo: WorkingRepository;
  /** What follows the repository's own URL. */
  readonly path: string;
  readonly query: Readonly<Record<string, string | undefined>>;
  /** What the repository has printed since the last call. */
  takeOutput(): string;
}

/** Answers a visit and gives true, or gives false to leave it to the next route. */
export type Route = (visit: Visit) => Promise<boolean>;

export function sendText(response: ServerResponse, type: string, text: string): void {
  const body = toBytes(text);
  response.setHeader("Content-Type", type).setHeader("Content-Length", body.length).end(body);
}

/** The value that is spread over the headers `name-1`, `name-2` and so on. */
function joinedHeaders(request: IncomingMessage, name: string): string {
  let value = "";
  for (let index = 1; request.headers[`${name}-${index}`] !== undefined; index++)
    value += request.headers[`${name}-${index}`];
  return value;
}

function offeredEngines(config: Config): Engine[] {
  const names = config.list("server", "compressionengines");
  const invalid = names.filter((name) => !isEngine(name));
  if (invalid.length > 0) {
    throw new HgError(
      "abort",
      `invalid compression engine defined in server.compressionengines: ${invalid.sort().join(", ")}`,
    );
  }
  return names.length > 0 ? names.filter(isEngine) : ["zstd", "zlib"];
}

function httpCapabilities(config: Config): Capabilities {
  return new Map([
    ["compression", offeredEngines(config).join(",")],
    ["httpheader", String(config.integer("server", "maxhttpheaderlen"))],
    ["httpmediatype", "0.1rx,0.1tx,0.2tx"],
    ...(config.boolean("experimental", "httppostargs") ? [["httppostargs", ""] as const] : []),
  ]);
}

function clientOf({ request, repo, takeOutput }: Visit): Client {
  const isSecure = "encrypted" in request.socket;
  return {
    url: `remote:${isSecure ? "https" : "http"}:${request.socket.remoteAddress ?? ""}:`,
    capabilities: httpCapabilities(repo.config),
    authorize: (permission) => checkAccess(repo.config, { method: request.method, isSecure }, permission),
    takeOutput,
    features: splitWords(joinedHeaders(request, "x-hgproto")),
  };
}

async function answerVisit(visit: Visit, command: string, isUpload = false): Promise<Answer> {
  const { request, repo } = visit;
  const client = clientOf(visit);
  client.authorize(isUpload || command === "pushkey" ? "push" : "pull");
  const body = new SocketReader(request);
  const posted = toText(await body.read(Math.max(0, Number(request.headers["x-hgargs-post"]) || 0)));
  const args = { ...visit.query, ...decodeForm(posted || joinedHeaders(request, "x-hgarg")) };
  if (!isUpload) return answerCommand(repo, command, args, client);
  const bundle = await Spool.capture(repo.metadata.path, (spool) => spool.writeAll(body.rest()));
  if (command === "unbundle") await waitForLocks(repo);
  return answerCommand(repo, command, args, client, bundle);
}

/** Taking a lock blocks the whole process, so another process's lock is first waited for without blocking. */
async function waitForLocks(repo: RepositoryStorage): Promise<void> {
  const deadline = Date.now() + 1000 * Math.min(repo.config.integer("ui", "timeout", 600), 600);
  const isFree = () => {
    let isTaken = false;
    repo.locks.ifFree("workingCopy", () =>
      repo.locks.ifFree("store", () => {
        isTaken = true;
      }),
    );
    return isTaken;
  };
  const isLocked = () => repo.metadata.exists("wlock") || repo.storeDirectory.exists("lock");
  while (isLocked() && !isFree() && Date.now() < deadline)
    await new Promise((resolve) => setTimeout(resolve, 100));
  // Another worker may take it first after all.
  repo.config.set("ui", "timeout", Math.max(Math.ceil((deadline - Date.now()) / 1000), 1), "serve");
}

async function sendStream(response: ServerResponse, type: string, chunks: Chunks): Promise<void> {
  response.setHeader("Content-Type", type);
  if (await sendChunks(response, chunks)) response.end();
}

async function sendBundle(
  { request, response, repo: { config } }: Visit,
  chunks: Chunks,
  isCompact = false,
): Promise<void> {
  const features = splitWords(joinedHeaders(request, "x-hgproto"));
  const accepted = acceptedEngines(features);
  const candidates: Engine[] = isCompact ? ["none", ...offeredEngines(config)] : offeredEngines(config);
  const agreed = features.includes("0.2") ? candidates.find((name) => accepted.includes(name)) : undefined;
  const engine = agreed ?? "zlib";
  const { compress } = await loadCompressor(engine, config.integer("server", `${engine}level`));
  if (!agreed) return sendStream(response, PLAIN_TYPE, compress(chunks));
  return sendStream(
    response,
    FRAMED_TYPE,
    concatenate([Buffer.of(engine.length), Buffer.from(engine)], compress(chunks)),
  );
}

export const wireRoute: Route = async (visit) => {
  const command = visit.query.cmd;
  const signature = command === undefined ? undefined : signatureOf(visit.repo, command);
  if (command === undefined || !signature) return false;
  if (visit.path !== "") throw new HttpRefusal(404, "Not Found");
  chooseServedView(visit.repo, "server", visit.query["access-hidden"] ? "" : undefined);
  const answer = await answerVisit(visit, command, signature.isUpload);
  const { response } = visit;
  response.statusMessage = "Script output follows";
  if (answer.kind === "text") sendText(response, PLAIN_TYPE, answer.text);
  else if (answer.kind === "result") sendText(response, PLAIN_TYPE, `${answer.result}\n${answer.output}`);
  else if (answer.kind === "refusal") sendText(response, PLAIN_TYPE, `0\n${answer.message}\n`);
  else if (answer.kind === "error") sendText(response, ERROR_TYPE, answer.message);
  else if (answer.kind === "raw") await sendStream(response, PLAIN_TYPE, answer.chunks);
  else await sendBundle(visit, answer.chunks, answer.isCompact);
  return true;
};
