import type { Chunks } from "@amalgam/base/streams/chunks";
import { parseUrl } from "@amalgam/config/url";
import type { PeerContext } from "../peer.ts";
import { Spool } from "../wire/spool.ts";
import { HttpClient } from "./client.ts";

export interface DownloadOptions {
  /** Where a large file may wait to be read. */
  readonly folder?: string;
  /** Sees each piece as it arrives. */
  readonly observe?: (chunk: Buffer) => void;
}

/** Fetches a file with the user's logins, proxy and certificates. */
export async function download(
  context: Pick<PeerContext, "ui" | "config" | "insecure">,
  url: string,
  { folder, observe }: DownloadOptions = {},
): Promise<Chunks> {
  const client = new HttpClient(context);
  try {
    const { body } = await client.request(parseUrl(url));
    return await Spool.capture(folder, async (spool) => {
      for await (const chunk of body) {
        observe?.(chunk);
        spool.write(chunk);
      }
    });
  } finally {
    client.close();
  }
}
