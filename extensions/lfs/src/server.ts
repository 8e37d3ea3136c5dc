// The server's side of the Git LFS batch API, at the addresses that Mercurial's clients expect.
import type { WebRequest, WebResponse } from "amalgam-hg";
import { BATCH_TYPE, type Operation, readJson } from "./batch-client.ts";
import { CorruptBlobError } from "./blob-folder.ts";
import { LocalStore } from "./local-store.ts";
import { isOid } from "./pointer.ts";

const OBJECTS_PATH = ".hg/lfs/objects";

function refusal(status: number, reason: string): WebResponse {
  return { status, body: `${reason}\n` };
}

function describe(
  { repo, repositoryUrl, headers }: WebRequest,
  operation: Operation,
  item: { oid?: unknown; size?: unknown } | null,
) {
  const { oid, size } = item ?? {};
  if (!isOid(oid)) return { oid, size, error: { code: 422, message: "Invalid object id" } };
  const holder = new LocalStore(repo).holderOf(oid);
  const isIntact = holder?.isIntact(oid) ?? false;
  if (operation === "upload" && isIntact) return { oid, size };
  if (operation === "download" && !isIntact) {
    return {
      oid,
      size,
      error: holder
        ? { code: 422, message: "The object is corrupt" }
        : { code: 404, message: "The object does not exist" },
    };
  }
  // A server in front of us may ask for the same login again, which Mercurial's client would not offer.
  const login = headers.authorization?.startsWith("Basic ") ? { Authorization: headers.authorization } : {};
  const action = {
    href: `${repositoryUrl}/${OBJECTS_PATH}/${oid}`,
    header: { Accept: "application/vnd.git-lfs", ...login },
  };
  return { oid, size, actions: { [operation]: action } };
}

export async function answerBatch(request: WebRequest): Promise<WebResponse> {
  if (request.method !== "POST") return refusal(405, "Only POST is allowed");
  if (!request.headers["content-type"]?.startsWith(BATCH_TYPE))
    return refusal(415, `Only ${BATCH_TYPE} is accepted`);
  const { operation, objects, transfers = ["basic"] } = (await readJson(request.body)) ?? {};
  if (!Array.isArray(transfers) || !transfers.includes("basic"))
    return refusal(400, "Only the basic LFS transfer handler is supported");
  if ((operation !== "upload" && operation !== "download") || !Array.isArray(objects))
    return refusal(400, "Malformed batch request");
  const answer = { transfer: "basic", objects: objects.map((item) => describe(request, operation, item)) };
  return { status: 200, headers: { "Content-Type": BATCH_TYPE }, body: JSON.stringify(answer) };
}

async function takeBlob(request: WebRequest, store: LocalStore, oid: string): Promise<WebResponse> {
  const size = Number(request.headers["content-length"]);
  if (!Number.isInteger(size)) return refusal(411, "The length is required");
  const status = store.holderOf(oid) ? 200 : 201;
  try {
    await store.receive(oid, size, request.body);
  } catch (error) {
    if (error instanceof CorruptBlobError) return refusal(422, "corrupt blob");
    throw error;
  }
  return { status };
}

export function answerObject(request: WebRequest): WebResponse | Promise<WebResponse> {
  const oid = request.path.slice(OBJECTS_PATH.length + 1);
  if (!isOid(oid)) return refusal(404, "Not Found");
  const store = new LocalStore(request.repo);
  if (request.method === "PUT") return request.pushRefusal() ?? takeBlob(request, store, oid);
  if (request.method !== "GET") return refusal(405, "Only GET and PUT are allowed");
  const holder = store.holderOf(oid);
  if (!holder) return refusal(404, "Not Found");
  const headers = {
    "Content-Type": "application/octet-stream",
    "Content-Length": String(holder.sizeOf(oid)),
  };
  return { status: 200, headers, body: holder.pieces(oid) };
}
