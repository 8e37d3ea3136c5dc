import { toBytes } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { userId, userName } from "@amalgam/base/platform/accounts";
import type { Chunks } from "@amalgam/base/streams/chunks";
import { chooseServedView } from "@amalgam/exchange/server/served-view";
import { serveStdio } from "@amalgam/exchange/server/stdio";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { onlyErrors, type Streams } from "@amalgam/terminal/streams";
import type { ServeCall } from "./serve.ts";

export function requireRepository({ repo }: ServeCall): WorkingRepository {
  if (!repo) throw new HgError("abort", "there is no Mercurial repository here (.hg not found)");
  return repo;
}

export function* standardInput(streams: Streams): Chunks {
  for (;;) {
    const chunk = toBytes(streams.readSome?.() ?? streams.read?.() ?? "");
    if (chunk.length === 0) return;
    yield chunk;
  }
}

export async function serveOnStdio(call: ServeCall): Promise<void> {
  const { session } = call;
  const { streams } = session.request;
  const served = await session.openRepository(requireRepository(call).root, { streams: onlyErrors(streams) });
  served.repo.view = "served";
  chooseServedView(served.repo, "server", call.repo?.view === "all" ? userName(userId() ?? 0) : undefined);
  await serveStdio(served.repo, standardInput(streams), (bytes) => streams.out(bytes));
}
