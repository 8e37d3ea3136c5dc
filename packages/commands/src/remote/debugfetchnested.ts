import { isHgError } from "@amalgam/base/errors";
import { Directory } from "@amalgam/base/platform/directory";
import { resolve } from "@amalgam/base/platform/paths";
import { localPath } from "@amalgam/config/url";
import { FAILURE_FILE, REQUEST_FILE, type TransferRequest } from "@amalgam/dispatch/nested/transfer";
import type { Session } from "@amalgam/dispatch/session/session";
import { cloneHistory } from "@amalgam/exchange/clone/clone";
import { cloneIntoPool, findPoolEntry } from "@amalgam/exchange/clone/pool";
import { withPeer } from "@amalgam/exchange/peers/open-peer";
import { pull } from "@amalgam/exchange/pull/pull";
import { isRepositoryRoot } from "@amalgam/repo/storage/layout";
import { defineBuiltin } from "../definition/define.ts";
import { peerContext } from "./peers.ts";

function fetch(session: Session, { location, root, settings }: TransferRequest): Promise<void> {
  for (const config of [session.config, session.userConfig]) config.setAll(settings, "--config");
  const context = peerContext(session);
  return withPeer(context, location, async (peer) => {
    if (isRepositoryRoot(root)) {
      await pull((await session.openRepository(root)).repo, peer, {});
      return;
    }
    const entry = await findPoolEntry(context, peer, localPath(location));
    await (entry ? cloneIntoPool(context, peer, entry, root, {}) : cloneHistory(context, peer, root, {}));
  });
}

export default defineBuiltin({
  summary: "clone or pull a subrepository for an update that is under way",
  description: "The program starts this itself. FOLDER holds the request, and is given any failure.",
  usage: "FOLDER",
  options: {},
  arguments: { min: 1, max: 1 },
  repository: "none",
  async run({ session, ui, args }) {
    const folder = new Directory(resolve(ui.cwd, args[0]));
    const request = JSON.parse(folder.read(REQUEST_FILE).toString()) as TransferRequest;
    try {
      await fetch(session, request);
      return 0;
    } catch (error) {
      if (!isHgError(error)) throw error;
      folder.write(
        FAILURE_FILE,
        JSON.stringify({ kind: error.kind, message: error.message, hint: error.hint }),
      );
      return 1;
    }
  },
});
