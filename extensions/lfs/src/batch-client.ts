// The client's side of the Git LFS batch API: one request says which blobs are wanted, and its answer gives
// an address for each that needs to move.
import { HgError, type HttpClient, isHgError, type Repository } from "amalgam-hg";
import type { LocalStore } from "./local-store.ts";
import type { Blob } from "./pointer.ts";

export const BATCH_TYPE = "application/vnd.git-lfs+json";
export type Operation = "download" | "upload";

interface Action {
  readonly href: string;
  readonly header?: Readonly<Record<string, string>>;
  /** In seconds from the answer. */
  readonly expires_in?: number;
  readonly expires_at?: string;
}

interface BatchItem {
  readonly oid?: string;
  readonly actions?: Partial<Record<Operation | "verify", Action>>;
  readonly error?: { readonly code?: number; readonly message?: string };
}

const LARGEST_JSON = 64 << 20;
const BATCH_SIZE = 100;
const PARALLEL_TRANSFERS = 4;
const REFUSED_ADDRESS = /HTTP Error (403|410)|^authorization failed/;

function hasExpired(action: Action | undefined, askedAt: number): boolean {
  const end = action?.expires_in ? askedAt + 1000 * action.expires_in : Date.parse(action?.expires_at ?? "");
  return end <= Date.now();
}

export async function readJson(
  body: AsyncIterable<Uint8Array>,
): Promise<Record<string, unknown> | undefined> {
  const pieces: Uint8Array[] = [];
  let length = 0;
  for await (const piece of body) {
    length += piece.length;
    if (length > LARGEST_JSON) return undefined;
    pieces.push(piece);
  }
  try {
    return Object(JSON.parse(Buffer.concat(pieces).toString()));
  } catch {
    return undefined;
  }
}

export class BatchClient {
  constructor(
    private readonly repo: Repository,
    private readonly http: HttpClient,
    private readonly url: string,
    private readonly store: LocalStore,
  ) {}

  async transfer(operation: Operation, blobs: readonly Blob[]): Promise<void> {
    const { ui } = this.repo;
    const total = blobs.reduce((sum, { size }) => sum + size, 0);
    const progress = ui.progress(`lfs ${operation}ing`, { unit: "bytes", total });
    for (let start = 0; start < blobs.length; start += BATCH_SIZE) {
      const waiting = blobs.slice(start, start + BATCH_SIZE);
      const askedAt = Date.now();
      const items = await this.ask(operation, waiting);
      const work = async () => {
        for (let blob = waiting.shift(); blob; blob = waiting.shift()) {
          await this.moveBeforeExpiry(operation, blob, items.get(blob.oid) ?? {}, askedAt);
          progress.increment(blob.size);
        }
      };
      await Promise.all(Array.from({ length: PARALLEL_TRANSFERS }, work));
    }
    progress.done();
  }

  private async post(url: string, value: object, header?: Action["header"]) {
    const bytes = Buffer.from(JSON.stringify(value));
    const headers = { Accept: BATCH_TYPE, "Content-Type": BATCH_TYPE, ...header };
    return readJson(
      await this.http.request(url, { headers, body: { length: bytes.length, read: () => [bytes] } }),
    );
  }

  private async ask(operation: Operation, objects: readonly Blob[]): Promise<Map<unknown, BatchItem>> {
    const shownUrl = this.url.replace(/\/\/[^/]*@/, "//");
    const answer = await this.post(`${this.url.replace(/\/+$/, "")}/objects/batch`, {
      operation,
      objects,
    }).catch((error) => {
      if (!isHgError(error, "remote")) throw error;
      throw new HgError("storage", `LFS ${error.message}`, {
        hint: `check that lfs serving is enabled on ${shownUrl}, or set lfs.url`,
      });
    });
    if (!Array.isArray(answer?.objects))
      throw new HgError("storage", `LFS server at ${shownUrl} returns invalid JSON`);
    return new Map(answer.objects.map((item: BatchItem | null) => [item?.oid, item ?? {}]));
  }

  /** An address may expire while earlier blobs move, and the server need not say when. Then it is asked for again. */
  private async moveBeforeExpiry(
    operation: Operation,
    blob: Blob,
    item: BatchItem,
    askedAt: number,
  ): Promise<void> {
    if (!hasExpired(item.actions?.[operation], askedAt)) {
      try {
        return await this.moveWithRetries(operation, blob, item);
      } catch (failure) {
        if (!isHgError(failure) || !REFUSED_ADDRESS.test(failure.message)) throw failure;
      }
    }
    await this.moveWithRetries(operation, blob, (await this.ask(operation, [blob])).get(blob.oid) ?? {});
  }

  private async moveWithRetries(
    operation: Operation,
    blob: Blob,
    { actions, error, oid }: BatchItem,
  ): Promise<void> {
    const { ui, config } = this.repo;
    const action = actions?.[operation];
    // No action for an upload says that the server has the blob. No word of it at all says nothing.
    if (error || oid === undefined || (!action && operation === "download")) {
      throw new HgError(
        "storage",
        `LFS server error for ${blob.oid}: ${error?.message ?? "The object does not exist"}`,
      );
    }
    if (!action) return;
    if (!/^https?:/.test(action.href))
      throw new HgError("storage", `LFS server gave an invalid address for ${blob.oid}`);
    ui.note(`lfs: ${operation}ing ${blob.oid} (${blob.size} bytes)\n`);
    for (let retries = config.integer("lfs", "retry") ?? 0; ; retries--) {
      try {
        await this.move(operation, blob, action);
        break;
      } catch (failure) {
        if (!isHgError(failure, "remote")) throw failure;
        if (retries <= 0 || /^HTTP Error 4/.test(failure.message)) {
          throw new HgError("storage", `LFS ${failure.message} (oid=${blob.oid}, action=${operation})`);
        }
        ui.note(`lfs: failed: ${failure.message} (remaining retry ${retries})\n`);
      }
    }
    if (operation === "upload" && actions?.verify)
      await this.post(actions.verify.href, blob, actions.verify.header);
    ui.note(`lfs: processed: ${blob.oid}\n`);
  }

  private async move(operation: Operation, { oid, size }: Blob, { href, header }: Action): Promise<void> {
    if (operation === "download")
      return this.store.receive(oid, size, await this.http.request(href, { headers: header }));
    const holder = this.store.checkedHolderOf(oid);
    const headers = { "Content-Type": "application/octet-stream", ...header };
    await readJson(
      await this.http.request(href, {
        method: "PUT",
        headers,
        body: { length: size, read: () => holder.pieces(oid) },
      }),
    );
  }
}
